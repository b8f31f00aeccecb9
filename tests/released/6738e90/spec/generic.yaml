# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: generic
name: "generic model"
document: "None: this is what the tables of the models with a full status reply agree on"
# A scrap of Dell's document, a driver or a forum log shows that each of these speaks the protocol.
stands-in-for: [1209S, 1510X, 1610HD, 4310WX, S320, S320wi, S510, S518WL, S718QL]
# The cautious side of each quirk: power-on may toggle, and silence is never taken for standby.
quirks: [power-on-toggles]

commands:
  - { name: power-on, code: 0x01, crc: 0xffc6, sets: { power: "on" } }
  - { name: menu, code: 0x02, crc: 0xbfc7 }
  - { name: up, code: 0x03, crc: 0x7e07 }
  - { name: down, code: 0x04, crc: 0x3fc5 }
  - { name: left, code: 0x05, crc: 0xfe05 }
  - { name: right, code: 0x06, crc: 0xbe04 }
  - { name: resync, code: 0x07, crc: 0x7fc4 }
  - { name: source-search, code: 0x08, crc: 0x3fc0 }
  - { name: volume-up, code: 0x09, crc: 0xfe00, steps: { volume: 1 } }
  - { name: volume-down, code: 0x0a, crc: 0xbe01, steps: { volume: -1 } }
  - { name: mute-on, code: 0x0d, crc: 0xffc3, sets: { mute: "on" } }
  - { name: hide-on, code: 0x0f, crc: 0x7e02, sets: { hide: "on" } }
  - { name: video-mode, code: 0x10, crc: 0x3fca }
  - { name: v-keystone-up, code: 0x13, crc: 0x7fcb }
  - { name: v-keystone-down, code: 0x14, crc: 0x3e09 }
  - { name: aspect-ratio, code: 0x17, crc: 0x7e08 }
  - { name: power-off, code: 0x18, crc: 0x3e0c, sets: { power: standby } }
  - { name: source-vga-a, code: 0x19, crc: 0xffcc, sets: { source: vga-a } }
  - { name: source-s-video, code: 0x22, crc: 0xbe1f, sets: { source: s-video } }
  - { name: source-composite, code: 0x23, crc: 0x7fdf, sets: { source: composite } }
  - { name: keypad-lock-on, code: 0x24, crc: 0x3e1d, sets: { keypad-lock: "on" } }
  - { name: keypad-lock-off, code: 0x25, crc: 0xffdd, sets: { keypad-lock: "off" } }
  - { name: source-read, code: 0x26, crc: 0xbfdc, reads: source }
  - { name: lamp-mode-eco, code: 0x2a, crc: 0xbfd9, sets: { lamp-mode: eco } }
  - { name: lamp-mode-normal, code: 0x2b, crc: 0x7e19, sets: { lamp-mode: normal } }
  - { name: auto-source-on, code: 0x2c, crc: 0x3fdb, sets: { auto-source: "on" } }
  - { name: auto-source-off, code: 0x2d, crc: 0xfe1b, sets: { auto-source: "off" } }
  - { name: lamp-hours-read, code: 0x2f, crc: 0x7fda, reads: lamp-hours }
  - { name: firmware-read, code: 0x30, crc: 0x3e12, reads: firmware }
  - { name: brightness-write, code: 0x35, crc: 0x1ae1, writes: brightness }
  - { name: brightness-read, code: 0x36, crc: 0xbe10, reads: brightness }
  - { name: contrast-write, code: 0x37, crc: 0x9b20, writes: contrast }
  - { name: contrast-read, code: 0x38, crc: 0x3fd4, reads: contrast }
  - { name: enter, code: 0x40, crc: 0x3ff6 }
  - { name: volume-read, code: 0x4f, crc: 0x7ff2, reads: volume }
  - { name: source-hdmi, code: 0x50, crc: 0x3e3a, sets: { source: hdmi },
      differs: "it selects the digital input, which is DVI on the 1609WX" }
  - { name: keypad-lock-read, code: 0x5d, crc: 0xffff, reads: keypad-lock }
  - { name: mute-off, code: 0x5f, crc: 0x7e3e, sets: { mute: "off" } }
  - { name: mute-read, code: 0x61, crc: 0xffee, reads: mute }
  - { name: hide-off, code: 0x64, crc: 0x3fed, sets: { hide: "off" } }
  - { name: hide-read, code: 0x65, crc: 0xfe2d, reads: hide }
  - { name: volume-write, code: 0x68, crc: 0xdb18, writes: volume }
  - { name: source-vga-b, code: 0x69, crc: 0xfe28, sets: { source: vga-b } }
  - { name: temperature-alert-read, code: 0x6a, crc: 0xbe29, reads: temperature-alert }
  - { name: power-read, code: 0xff, crc: 0x7e46, reads: power }

settings:
  power:
    choices: { standby: 0x01, warming-up: 0x02, "on": 0x03, cooling: 0x04, power-saving: 0x05 }
    doc: "Power state"
  source:
    # The models disagree on what the bytes from 3 upwards mean, so those are read as unknown.
    choices: { none: 0x00, vga-a: 0x01, vga-b: 0x02, hdmi: ~, s-video: ~, composite: ~ }
    pjlink: { vga-a: 11, vga-b: 12, s-video: 21, composite: 22, hdmi: 31 }
    doc: "The input on show; hdmi selects DVI on a model with that socket"
  volume: { range: [0, 20], initial: 10, doc: "Speaker volume" }
  mute: { switch: { "on": 0x01, "off": 0x00 }, doc: "Sound muted" }
  hide: { switch: { "on": 0x01, "off": 0x00 }, doc: "Picture blanked" }
  brightness: { range: [0, 100], initial: 50, doc: "Picture brightness" }
  contrast: { range: [0, 100], initial: 50, doc: "Picture contrast" }
  auto-source: { switch: {}, doc: "Automatic search for a live input" }
  keypad-lock: { switch: { "on": 0x01, "off": 0x02 }, doc: "Lock on the buttons of the projector" }
  lamp-mode: { choices: { eco: ~, normal: ~ }, initial: normal, doc: "Lamp power" }
  temperature-alert: { switch: { "on": 0x01, "off": 0x00 }, doc: "On while the temperature is abnormal" }
  lamp-hours: { range: [0, 65535], width: 2, unit: h, initial: 800, doc: "Time that the lamp has burned" }
  firmware: { text: 6, initial: M0R001, doc: "Firmware version" }
