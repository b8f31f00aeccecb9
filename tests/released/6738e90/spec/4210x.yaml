# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "4210x"
name: "4210X"
document: "Dell 4210X RS232 Protocol Document, December 2008, Rev. A00"
connector:
  name: mini DIN-6
  wiring: { "2": "5", "3": "3", "5": "1 and 2" }
baud: 19200
power-on-hold: 5

commands:
  - { name: power-on, code: 0x01, crc: 0xffc6, label: "Power On", sets: { power: "on" } }
  - { name: menu, code: 0x02, crc: 0xbf7c, label: "Menu",
      errata: { crc: "two digits swapped" } }
  - { name: up, code: 0x03, crc: 0x7e07, label: "Up" }
  - { name: down, code: 0x04, crc: 0x3fc5, label: "Down" }
  - { name: left, code: 0x05, crc: 0xfe05, label: "Left" }
  - { name: right, code: 0x06, crc: 0xbe04, label: "Right" }
  - { name: resync, code: 0x07, crc: 0x7fc4, label: "R-sync" }
  - { name: source-search, code: 0x08, crc: 0x3fc0, label: "Source" }
  - { name: volume-up, code: 0x09, crc: 0xfe00, label: "Volume +", steps: { volume: 1 } }
  - { name: volume-down, code: 0x0a, crc: 0xbe01, label: "Volume -", steps: { volume: -1 } }
  - { name: zoom-in, code: 0x0b, crc: 0x7fc1, label: "Zoom In", steps: { zoom: 1 } }
  - { name: zoom-out, code: 0x0c, crc: 0x3e03, label: "Zoom Out", steps: { zoom: -1 } }
  - { name: mute-on, code: 0x0d, crc: 0xffc3, label: "Mute On", sets: { mute: "on" } }
  - { name: hide-on, code: 0x0f, crc: 0x7e02, label: "Hide", sets: { hide: "on" } }
  - { name: video-mode, code: 0x10, crc: 0x3fca, label: "Video Mode", cycles: video-mode }
  - { name: v-keystone-up, code: 0x13, crc: 0x7fcb, label: "V. Keystone Up", steps: { v-keystone: 1 } }
  - { name: v-keystone-down, code: 0x14, crc: 0x3e09, label: "V. Keystone Down", steps: { v-keystone: -1 } }
  - { name: aspect-ratio, code: 0x17, crc: 0x7e08, label: "Aspect Ratio (Original/4:3/Wide)", cycles: aspect-ratio }
  - { name: power-off, code: 0x18, crc: 0x3e0c, label: "Power Off", sets: { power: standby } }
  - { name: source-vga-a, code: 0x19, crc: 0xffcc, label: "Source-VGA Analog-A", sets: { source: vga-a } }
  - { name: source-s-video, code: 0x22, crc: 0xbe1f, label: "Source-S-Video", sets: { source: s-video } }
  - { name: source-composite, code: 0x23, crc: 0x7fdf, label: "Source-Composite", sets: { source: composite } }
  - { name: keypad-lock-on, code: 0x24, crc: 0x3e1d, label: "Key Pad Lock On", sets: { keypad-lock: "on" } }
  - { name: keypad-lock-off, code: 0x25, crc: 0xffdd, label: "Key Pad Lock Off", sets: { keypad-lock: "off" } }
  - { name: source-read, code: 0x26, crc: 0xbfde, label: "Current Source", reads: source,
      errata: { crc: "one digit wrong" } }
  - { name: v-keystone-read, code: 0x28, crc: 0x3e18, label: "V. Keystone Read", reads: v-keystone }
  - { name: auto-keystone-write, code: 0x29, crc: 0x1b28, label: "Auto Keystone Write", writes: auto-keystone }
  - { name: lamp-mode-eco, code: 0x2a, crc: 0xbfd9, label: "Lamp-Mode-ECO", sets: { lamp-mode: eco } }
  - { name: lamp-mode-normal, code: 0x2b, crc: 0x7e19, label: "Lamp-Mode-Normal", sets: { lamp-mode: normal } }
  - { name: auto-source-on, code: 0x2c, crc: 0x3fdb, label: "Auto Source On", sets: { auto-source: "on" } }
  - { name: auto-source-off, code: 0x2d, crc: 0xfe1b, label: "Auto Source Off", sets: { auto-source: "off" } }
  - { name: factory-reset, code: 0x2e, crc: 0xbe1a, label: "Factory Reset", does: factory-reset }
  - { name: lamp-hours-read, code: 0x2f, crc: 0x7fda, label: "Lamp-Hours", reads: lamp-hours }
  - { name: firmware-read, code: 0x30, crc: 0x3e12, label: "Firmware Version", reads: firmware }
  - { name: auto-keystone-read, code: 0x31, crc: 0xffd2, label: "Auto Keystone Read", reads: auto-keystone }
  - { name: aspect-ratio-read, code: 0x32, crc: 0xbfd3, label: "Aspect Ratio Read", reads: aspect-ratio,
      errata: { comment: "printed 3 front and 4 rear after the three ratios: projector modes that slipped up from the next row; the ratios are used" } }
  - { name: projector-mode-write, code: 0x33, crc: 0x9ae3, label: "Projector Mode Write", writes: projector-mode,
      errata: { comment: "printed 1 front-ceiling, 2 rear, 3 rear-ceiling, 4 front: the list slipped by one line; the order of the other models is used" } }
  - { name: projector-mode-read, code: 0x34, crc: 0x3fd1, label: "Projector Mode Read", reads: projector-mode,
      errata: { comment: "printed 1 front-ceiling, 2 rear, 3 rear-ceiling, 4 front: the list slipped by one line; the order of the other models is used" } }
  - { name: brightness-write, code: 0x35, crc: 0x1ae1, label: "Brightness Write", writes: brightness }
  - { name: brightness-read, code: 0x36, crc: 0xbe10, label: "Brightness Read", reads: brightness }
  - { name: contrast-write, code: 0x37, crc: 0x9b20, label: "Contrast Write", writes: contrast }
  - { name: contrast-read, code: 0x38, crc: 0x3fd4, label: "Contrast Read", reads: contrast }
  - { name: color-temperature-write, code: 0x39, crc: 0x1ae4, label: "Color Temperature Write", writes: color-temperature,
      errata: { value: "printed 0x01~0x03, but the comment lists four choices; the comment is used" } }
  - { name: color-temperature-read, code: 0x3a, crc: 0xbe15, label: "Color Temperature Read", reads: color-temperature }
  - { name: saturation-write, code: 0x3b, crc: 0x9b25, label: "Saturation Write", writes: saturation }
  - { name: saturation-read, code: 0x3c, crc: 0x3e17, label: "Saturation Read", reads: saturation }
  - { name: sharpness-write, code: 0x3d, crc: 0x1b27, label: "Sharpness Write", writes: sharpness }
  - { name: sharpness-read, code: 0x3e, crc: 0xbfd6, label: "Sharpness Read", reads: sharpness }
  - { name: tint-write, code: 0x3f, crc: 0x9ae6, label: "Tint Write", writes: tint }
  - { name: enter, code: 0x40, crc: 0x3ff6, label: "Enter" }
  - { name: tint-read, code: 0x41, crc: 0xfe36, label: "Tint Read", reads: tint }
  - { name: video-mode-read, code: 0x42, crc: 0xbe37, label: "Video Mode Read", reads: video-mode }
  - { name: color-space-write, code: 0x43, crc: 0x9b07, label: "Color Space Write", writes: color-space }
  - { name: color-space-read, code: 0x44, crc: 0x3e35, label: "Color Space Read", reads: color-space }
  - { name: white-intensity-write, code: 0x45, crc: 0x1b05, label: "White Intensity Write", writes: white-intensity }
  - { name: white-intensity-read, code: 0x46, crc: 0xbff4, label: "White Intensity Read", reads: white-intensity }
  - { name: h-position-write, code: 0x49, crc: 0x1b00, label: "H. Position Write", writes: h-position }
  - { name: h-position-read, code: 0x4a, crc: 0xbff1, label: "H. Position Read", reads: h-position }
  - { name: v-position-write, code: 0x4b, crc: 0x9ac1, label: "V. Position Write", writes: v-position }
  - { name: v-position-read, code: 0x4c, crc: 0x3ff3, label: "V. Position Read", reads: v-position }
  - { name: language-write, code: 0x4d, crc: 0x1ac3, label: "Current Language Write", writes: language }
  - { name: language-read, code: 0x4e, crc: 0xbe32, label: "Current Language Read", reads: language }
  - { name: volume-read, code: 0x4f, crc: 0x7ff2, label: "Volume Read", reads: volume }
  - { name: source-hdmi, code: 0x50, crc: 0x3e3a, label: "Source-HDMI", sets: { source: hdmi } }
  - { name: audio-source-write, code: 0x54, crc: 0xdb09, label: "Audio Source Write", writes: audio-source,
      errata: { value: "printed 0x01~0x05, but the comment lists four choices; the comment is used" } }
  - { name: audio-source-read, code: 0x55, crc: 0xfe39, label: "Audio Source Read", reads: audio-source }
  - { name: password, code: 0x56, crc: 0xaaf9, label: "Password", does: check-password }
  - { name: change-password, code: 0x57, crc: 0x99fa, label: "Change Password", does: change-password }
  - { name: h-frequency-read, code: 0x59, crc: 0xfe3c, label: "H. Frequency", reads: h-frequency }
  - { name: v-frequency-read, code: 0x5a, crc: 0xbe3d, label: "V. Frequency", reads: v-frequency }
  - { name: h-sync-polarity-read, code: 0x5b, crc: 0x7ffd, label: "H. Sync Polarity", reads: h-sync-polarity }
  - { name: v-sync-polarity-read, code: 0x5c, crc: 0x3e3f, label: "V. Sync Polarity", reads: v-sync-polarity }
  - { name: keypad-lock-read, code: 0x5d, crc: 0xffff, label: "Key Pad Lock State", reads: keypad-lock }
  - { name: mute-off, code: 0x5f, crc: 0x983c, label: "Mute Off", sets: { mute: "off" },
      errata: { crc: "the CRC of this frame with the sizes for 8 value bytes" } }
  - { name: mute-read, code: 0x61, crc: 0xffee, label: "Get Mute State", reads: mute }
  - { name: hide-off, code: 0x64, crc: 0x3fed, label: "Unhide", sets: { hide: "off" } }
  - { name: hide-read, code: 0x65, crc: 0xfe2d, label: "Get Hide State", reads: hide }
  - { name: osd-transparency-write, code: 0x66, crc: 0x5adc, label: "OSD Transparancy Write", writes: osd-transparency,
      errata: { value: "printed 0x00~0x64, but the comment and the read say 0x00~0x0f; the comment is used" } }
  - { name: osd-transparency-read, code: 0x67, crc: 0x7fec, label: "OSD Transparancy Read", reads: osd-transparency }
  - { name: volume-write, code: 0x68, crc: 0xdb18, label: "Volume Write", writes: volume }
  - { name: source-vga-b, code: 0x69, crc: 0xfe28, label: "Source-VGA Analog-B", sets: { source: vga-b } }
  - { name: temperature-alert-read, code: 0x6a, crc: 0xbe29, label: "Temp Alert", reads: temperature-alert }
  - { name: exit-lockup, code: 0x6d, crc: 0xffeb, label: "Exit Lockup" }
  - { name: alert-volume-write, code: 0x6e, crc: 0xbfea, label: "Alert Volume", writes: alert-volume,
      errata: { crc: "the CRC of this frame without its value" } }
  - { name: closed-captions-write, code: 0x6f, crc: 0x7e2a, label: "Closed Captions", writes: closed-captions,
      errata: { crc: "the CRC of this frame without its value" } }
  - { name: power-saving-write, code: 0x81, crc: 0xfe66, label: "Power Saving", writes: power-saving,
      errata: { crc: "the CRC of this frame without its value" } }
  - { name: quick-shutdown-write, code: 0x82, crc: 0xbe67, label: "Quick Shutdown", writes: quick-shutdown,
      errata: { crc: "the CRC of this frame without its value" } }
  - { name: lamp-mode-read, code: 0x83, crc: 0x7fa7, label: "Lamp-Mode", reads: lamp-mode }
  - { name: operating-hours-read, code: 0x84, crc: 0x3e65, label: "Operating Hours", reads: operating-hours }
  - { name: password-off, code: 0x85, crc: 0xffa5, label: "Password Off", does: disable-password,
      errata: { size: "printed 5 and 2; a frame with no value has 5 and 1" } }
  - { name: password-delete, code: 0x86, crc: 0xbfa4, label: "Password Delete", does: delete-password,
      errata: { size: "printed 5 and 2; a frame with no value has 5 and 1" } }
  - { name: speaker-write, code: 0x87, crc: 0x7e64, label: "Speaker", writes: speaker,
      errata: { crc: "the CRC of this frame without its value",
                size: "printed 5 and 2; a frame with one value byte has 6 and 2" } }
  - { name: speaker-read, code: 0x88, crc: 0x3e60, label: "Speaker Status", reads: speaker }
  - { name: zoom-read, code: 0x89, crc: 0xffa0, label: "Zoom Status", reads: zoom,
      errata: { comment: "printed the range 0x00~0x0a and then the power-saving minutes, which slipped up from the next row; the range is used" } }
  - { name: power-saving-read, code: 0x8a, crc: 0xbfa1, label: "Get Power Saving Status", reads: power-saving,
      errata: { size: "printed 6 and 2; a frame with no value has 5 and 1",
                comment: "printed the five power states, which slipped up from the next row; the minutes of power-saving-write are used, as on the 7700FullHD" } }
  - { name: power-read, code: 0xff, crc: 0x7e46, label: "System Status", reads: power,
      errata: { comment: "printed nothing: the five power states slipped into the row above" } }

settings:
  power:
    choices: { standby: 0x01, warming-up: 0x02, "on": 0x03, cooling: 0x04, power-saving: 0x05 }
    group: everyday
    doc: "Power state"
  source:
    choices: { none: 0x00, vga-a: 0x01, vga-b: 0x02, hdmi: 0x03, s-video: 0x04, composite: 0x05 }
    pjlink: { vga-a: 11, vga-b: 12, s-video: 21, composite: 22, hdmi: 31 }
    group: everyday
    doc: "The input on show"
  volume: { range: [0, 20], initial: 10, group: everyday, doc: "Speaker volume" }
  mute: { switch: { "on": 0x01, "off": 0x00 }, group: everyday, doc: "Sound muted" }
  hide: { switch: { "on": 0x01, "off": 0x00 }, group: everyday, doc: "Picture blanked" }
  video-mode:
    choices: { presentation: 0x00, bright: 0x01, movie: 0x02, srgb: 0x03, custom: 0x04 }
    group: picture
    doc: "Picture preset"
  aspect-ratio: { choices: { original: 0x00, "4:3": 0x01, "16:9": 0x02 }, group: geometry, doc: "Shape of the picture" }
  brightness: { range: [0, 100], initial: 50, group: picture, doc: "Picture brightness" }
  contrast: { range: [0, 100], initial: 50, group: picture, doc: "Picture contrast" }
  saturation: { range: [0, 100], initial: 50, group: picture, doc: "Colour saturation" }
  sharpness: { range: [0, 31], initial: 15, group: picture, doc: "Picture sharpness" }
  tint: { range: [0, 100], initial: 50, group: picture, doc: "Colour tint; a unit may refuse it unless the input is video" }
  color-temperature: { choices: { low: 0x01, mid: 0x02, high: 0x03, custom: 0x04 }, initial: mid, group: picture, doc: "White point" }
  color-space: { choices: { rgb: 0x01, ycbcr: 0x02, ypbpr: 0x03 }, group: picture, doc: "Colour encoding of the input" }
  white-intensity: { range: [0, 10], initial: 10, group: picture, doc: "Boost of white areas" }
  projector-mode:
    choices: { front: 0x01, front-ceiling: 0x02, rear: 0x03, rear-ceiling: 0x04 }
    group: geometry
    doc: "How the projector is mounted"
  auto-keystone: { switch: { "on": 0x00, "off": 0x01 }, group: geometry, doc: "Automatic keystone correction" }
  v-keystone: { range: [-128, 127], initial: 0, group: geometry, doc: "Vertical keystone correction; the document gives no limits" }
  h-position:
    range: [0, 100]
    initial: 50
    group: geometry
    doc: "Horizontal position of an analogue picture; the real limits depend on its resolution"
  v-position:
    range: [-5, 5]
    initial: 0
    group: geometry
    doc: "Vertical position of an analogue picture; the real limits depend on its resolution"
  zoom: { range: [0, 10], group: geometry, doc: "Digital zoom step" }
  auto-source: { switch: {}, doc: "Automatic search for a live input" }
  audio-source: { choices: { audio-a: 0x01, audio-b: 0x02, audio-c: 0x03, hdmi: 0x04 }, group: sound, doc: "The sound input" }
  speaker: { switch: { "on": 0x01, "off": 0x00 }, initial: "on", group: sound, doc: "Built-in speaker" }
  alert-volume: { choices: { "off": 0x00, low: 0x01, mid: 0x02, high: 0x03 }, group: sound, doc: "Loudness of alert tones" }
  closed-captions: { choices: { "off": 0x00, cc1: 0x01, cc2: 0x02, cc3: 0x03, cc4: 0x04 }, doc: "Caption channel" }
  language:
    choices: { english: 0x01, german: 0x02, french: 0x03, italian: 0x04, spanish: 0x05, polish: 0x06, swedish: 0x07, dutch: 0x08, portuguese: 0x09, japanese: 0x0a, traditional-chinese: 0x0b, simplified-chinese: 0x0c, korean: 0x0d, russian: 0x0e, arabic: 0x0f }
    doc: "Menu language"
  osd-transparency: { range: [0, 15], doc: "Menu transparency" }
  keypad-lock: { switch: { "on": 0x01, "off": 0x02 }, doc: "Lock on the buttons of the projector" }
  power-saving:
    choices: { "off": 0x00, "30": 0x1e, "60": 0x3c, "90": 0x5a, "120": 0x78 }
    unit: min
    doc: "Time without a signal before the lamp goes off"
  quick-shutdown: { switch: { "on": 0x01, "off": 0x00 }, doc: "Faster cool-down" }
  lamp-mode: { choices: { eco: 0x00, normal: 0x01 }, initial: normal, doc: "Lamp power" }
  h-frequency:
    range: [0, 65535]
    width: 2
    min-width: 1
    unit: kHz
    initial: 48
    doc: "Line rate of the input; the width of the reply is assumed"
  v-frequency:
    range: [0, 65535]
    width: 2
    min-width: 1
    unit: Hz
    initial: 60
    doc: "Frame rate of the input; the width of the reply is assumed"
  h-sync-polarity: { choices: { negative: 0x01, positive: 0x02 }, doc: "Polarity of the horizontal sync" }
  v-sync-polarity: { choices: { negative: 0x01, positive: 0x02 }, doc: "Polarity of the vertical sync" }
  temperature-alert: { switch: { "on": 0x01, "off": 0x00 }, doc: "On while the temperature is abnormal" }
  lamp-hours: { range: [0, 65535], width: 2, unit: h, initial: 800, doc: "Time that the lamp has burned" }
  operating-hours: { range: [0, 65535], width: 2, unit: h, initial: 1200, doc: "Time that the projector has run" }
  firmware: { text: 6, initial: M0R001, doc: "Firmware version" }
