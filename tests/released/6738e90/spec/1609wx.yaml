# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "1609wx"
name: "1609WX"
document: "Dell 1609WX RS232 Protocol Document, March 2008, Rev. A00"
connector:
  name: mini DIN-6
  wiring: { "2": "5", "3": "3", "5": "1 and 2" }
baud: 19200
power-on-hold: 5
quirks: [power-on-toggles]

commands:
  - { name: power-on, code: 0x01, crc: 0xffc6, label: "Power", sets: { power: "on" } }
  - { name: menu, code: 0x02, crc: 0xbf7, label: "Menu",
      errata: { crc: "a digit dropped" } }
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
  - { name: mute-on, code: 0x0d, crc: 0xffc3, label: "Mute", sets: { mute: "on" } }
  - { name: hide-on, code: 0x0f, crc: 0x7e02, label: "Hide", sets: { hide: "on" } }
  - { name: video-mode, code: 0x10, crc: 0x3fca, label: "Video Mode", cycles: video-mode }
  - { name: v-keystone-up, code: 0x13, crc: 0x7fcb, label: "V. Keystone Up", steps: { v-keystone: 1 } }
  - { name: v-keystone-down, code: 0x14, crc: 0x3e09, label: "V. Keystone Down", steps: { v-keystone: -1 } }
  - { name: aspect-ratio, code: 0x17, crc: 0x7e08, label: "Aspect Ratio (Original/4:3/Wide)", cycles: aspect-ratio }
  - { name: power-off, code: 0x18, crc: 0x3e0c, label: "Power Off", sets: { power: standby } }
  - { name: source-vga-a, code: 0x19, crc: 0xffce, label: "Source-VGA Analog 1", sets: { source: vga-a },
      errata: { crc: "one digit wrong" } }
  - { name: source-s-video, code: 0x22, crc: 0xbe1f, label: "Source-S-Video", sets: { source: s-video } }
  - { name: source-composite, code: 0x23, crc: 0x7fdf, label: "Source-Composite", sets: { source: composite } }
  - { name: keypad-lock-on, code: 0x24, crc: 0x3e1d, label: "Key Pad Lock On", sets: { keypad-lock: "on" } }
  - { name: keypad-lock-off, code: 0x25, crc: 0xffdd, label: "Key Pad Lock Off", sets: { keypad-lock: "off" } }
  - { name: source-read, code: 0x26, crc: 0xbfdc, label: "Current Source", reads: source }
  - { name: v-keystone-read, code: 0x28, crc: 0x3e18, label: "V. Keystone Read", reads: v-keystone }
  - { name: auto-keystone-write, code: 0x29, crc: 0x1b28, label: "Auto Keystone Write", writes: auto-keystone }
  - { name: lamp-mode-eco, code: 0x2a, crc: 0xbfd9, label: "ECO Mode On", sets: { lamp-mode: eco } }
  - { name: lamp-mode-normal, code: 0x2b, crc: 0x7e19, label: "ECO Mode Off", sets: { lamp-mode: normal } }
  - { name: auto-source-on, code: 0x2c, crc: 0x3fdb, label: "Auto Source On", sets: { auto-source: "on" } }
  - { name: auto-source-off, code: 0x2d, crc: 0xfe1b, label: "Auto Source Off", sets: { auto-source: "off" } }
  - { name: factory-reset, code: 0x2e, crc: 0xbe1a, label: "Factory Reset", does: factory-reset }
  - { name: lamp-hours-read, code: 0x2f, crc: 0x7fda, label: "Lamp Hour", reads: lamp-hours }
  - { name: firmware-read, code: 0x30, crc: 0x3e12, label: "Firmware Version", reads: firmware }
  - { name: auto-keystone-read, code: 0x31, crc: 0xffd2, label: "Auto Keystone Read", reads: auto-keystone }
  - { name: aspect-ratio-read, code: 0x32, crc: 0xbfd3, label: "Aspect Ratio Read", reads: aspect-ratio }
  - { name: projector-mode-write, code: 0x33, crc: 0x9ae3, label: "Projector Mode Write", writes: projector-mode }
  - { name: projector-mode-read, code: 0x34, crc: 0x3fd1, label: "Projector Mode Read", reads: projector-mode }
  - { name: brightness-write, code: 0x35, crc: 0x1ae1, label: "Brightness Write", writes: brightness }
  - { name: brightness-read, code: 0x36, crc: 0xbe10, label: "Brightness Read", reads: brightness }
  - { name: contrast-write, code: 0x37, crc: 0x9b20, label: "Contrast Write", writes: contrast }
  - { name: contrast-read, code: 0x38, crc: 0x3fd4, label: "Contrast Read", reads: contrast }
  - { name: color-temperature-write, code: 0x39, crc: 0x1ae4, label: "Color Temperature Write", writes: color-temperature }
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
  - { name: white-intensity-write, code: 0x45, crc: 0x1b05, label: "White Intensity Write", writes: white-intensity,
      errata: { size: "printed 6 and 1; a frame with one value byte has 6 and 2" } }
  - { name: white-intensity-read, code: 0x46, crc: 0xbff4, label: "White Intensity Read", reads: white-intensity,
      errata: { size: "printed 5 and 2; a frame with no value has 5 and 1" } }
  - { name: degamma-write, code: 0x47, crc: 0x9ac4, label: "Degamma Write", writes: degamma,
      errata: { size: "printed 6 and 1; a frame with one value byte has 6 and 2" } }
  - { name: degamma-read, code: 0x48, crc: 0x3e30, label: "Degamma Read", reads: degamma,
      errata: { size: "printed 5 and 2; a frame with no value has 5 and 1" } }
  - { name: h-position-write, code: 0x49, crc: 0x1b00, label: "H. Position Write", writes: h-position,
      errata: { size: "printed 6 and 1; a frame with one value byte has 6 and 2" } }
  - { name: h-position-read, code: 0x4a, crc: 0xbff1, label: "H. Position Read", reads: h-position,
      errata: { size: "printed 5 and 2; a frame with no value has 5 and 1" } }
  - { name: v-position-write, code: 0x4b, crc: 0x9ac1, label: "V. Position Write", writes: v-position,
      errata: { size: "printed 6 and 1; a frame with one value byte has 6 and 2" } }
  - { name: v-position-read, code: 0x4c, crc: 0x3ff3, label: "V. Position Read", reads: v-position,
      errata: { size: "printed 5 and 2; a frame with no value has 5 and 1" } }
  - { name: language-write, code: 0x4d, crc: 0x1ac3, label: "Current Language Write", writes: language,
      errata: { size: "printed 6 and 1; a frame with one value byte has 6 and 2" } }
  - { name: language-read, code: 0x4e, crc: 0xbe32, label: "Current Language Read", reads: language,
      errata: { size: "printed 5 and 2; a frame with no value has 5 and 1" } }
  - { name: volume-read, code: 0x4f, crc: 0x7ff2, label: "Volume Read", reads: volume }
  - { name: source-dvi, code: 0x50, crc: 0x3e3a, label: "Source-DVI", sets: { source: dvi }, differs: "a DVI socket where the others have HDMI" }
  - { name: password, code: 0x56, crc: 0xaaaf, label: "Password", does: check-password,
      errata: { crc: "two digits wrong" } }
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
  - { name: osd-transparency-write, code: 0x66, crc: 0x5adc, label: "OSD Transparency Write", writes: osd-transparency }
  - { name: osd-transparency-read, code: 0x67, crc: 0x7fec, label: "OSD Transparency Read", reads: osd-transparency }
  - { name: volume-write, code: 0x68, crc: 0xdb18, label: "Volume Write", writes: volume }
  - { name: source-vga-b, code: 0x69, crc: 0xfe28, label: "Source-VGA Analog 2", sets: { source: vga-b } }
  - { name: temperature-alert-read, code: 0x6a, crc: 0xbe29, label: "Temp Alert", reads: temperature-alert }
  - { name: power-read, code: 0xff, crc: 0x7e46, label: "System Status", reads: power }

settings:
  power:
    choices: { standby: 0x01, warming-up: 0x02, "on": 0x03, cooling: 0x04, power-saving: 0x05 }
    group: everyday
    doc: "Power state"
  source:
    choices: { none: 0x00, vga-a: 0x01, vga-b: 0x02, dvi: 0x03, s-video: 0x04, composite: 0x05 }
    pjlink: { vga-a: 11, vga-b: 12, s-video: 21, composite: 22, dvi: 31 }
    differs: "value 3 is DVI, where the others have HDMI"
    group: everyday
    doc: "The input on show"
  volume: { range: [0, 20], initial: 10, group: everyday, doc: "Speaker volume" }
  mute: { switch: { "on": 0x01, "off": 0x00 }, group: everyday, doc: "Sound muted" }
  hide: { switch: { "on": 0x01, "off": 0x00 }, group: everyday, doc: "Picture blanked" }
  video-mode:
    choices: { pc: 0x00, movie: 0x01, srgb: 0x02, game: 0x03, custom: 0x04 }
    differs: "the document has other presets, in another order"
    group: picture
    doc: "Picture preset"
  aspect-ratio: { choices: { original: 0x00, "4:3": 0x01, "16:9": 0x02 }, group: geometry, doc: "Shape of the picture" }
  brightness: { range: [0, 100], initial: 50, group: picture, doc: "Picture brightness" }
  contrast: { range: [0, 100], initial: 50, group: picture, doc: "Picture contrast" }
  saturation: { range: [0, 100], initial: 50, group: picture, doc: "Colour saturation" }
  sharpness: { range: [0, 31], initial: 15, group: picture, doc: "Picture sharpness" }
  tint: { range: [0, 100], initial: 50, group: picture, doc: "Colour tint; a unit may refuse it unless the input is video" }
  color-temperature: { choices: { low: 0x01, mid: 0x02, high: 0x03 }, initial: mid, group: picture, doc: "White point" }
  color-space: { choices: { rgb: 0x01, ycbcr: 0x02, ypbpr: 0x03 }, group: picture, doc: "Colour encoding of the input" }
  white-intensity: { range: [0, 10], initial: 10, group: picture, doc: "Boost of white areas" }
  degamma: { range: [1, 4], group: picture, doc: "Gamma curve" }
  projector-mode:
    choices: { front: 0x01, front-ceiling: 0x02, rear: 0x03, rear-ceiling: 0x04 }
    group: geometry
    doc: "How the projector is mounted"
  auto-keystone: { switch: { "on": 0x00, "off": 0x01 }, group: geometry, doc: "Automatic keystone correction" }
  v-keystone: { range: [-35, 40], initial: 0, group: geometry, doc: "Vertical keystone correction",
                differs: "only this document gives limits" }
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
  language:
    choices: { english: 0x01, german: 0x02, french: 0x03, italian: 0x04, spanish: 0x05, polish: 0x06, swedish: 0x07, dutch: 0x08, portuguese: 0x09, japanese: 0x0a, traditional-chinese: 0x0b, simplified-chinese: 0x0c, korean: 0x0d, russian: 0x0e, arabic: 0x0f }
    doc: "Menu language"
  osd-transparency: { range: [0, 15], doc: "Menu transparency" }
  keypad-lock: { switch: { "on": 0x01, "off": 0x02 }, doc: "Lock on the buttons of the projector" }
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
  firmware: { text: 6, initial: M0R001, doc: "Firmware version" }
