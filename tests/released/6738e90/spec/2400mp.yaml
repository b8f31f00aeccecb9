# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "2400mp"
name: "2400MP"
document: "Dell 2400MP RS232 Protocol, 2006"
connector:  # from a second document of Dell's for this model
  name: mini DIN-6
  wiring: { "2": "5", "3": "3", "5": "1 and 2" }
baud: 19200
power-on-hold: 5
quirks: [bare-status, silent-standby, power-on-toggles]

commands:
  - { name: power-on, code: 0x01, crc: 0xffc6, label: "Power", sets: { power: "on" } }
  - { name: menu, code: 0x02, crc: 0xbfc7, label: "Menu" }
  - { name: up, code: 0x03, crc: 0x7e07, label: "Up" }
  - { name: down, code: 0x04, crc: 0x3fc5, label: "Down" }
  - { name: left, code: 0x05, crc: 0xfe05, label: "Left" }
  - { name: right, code: 0x06, crc: 0xbe04, label: "Right" }
  - { name: resync, code: 0x07, crc: 0x7fc4, label: "R-sync" }
  - { name: source-search, code: 0x08, crc: 0x3fc0, label: "Source" }
  - { name: volume-up, code: 0x09, crc: 0xfe00, label: "Volume +" }
  - { name: volume-down, code: 0x0a, crc: 0xbe01, label: "Volume -",
      errata: { description: "transcribed as Volume, without its sign; the other models have Volume - at this code" } }
  - { name: zoom-in, code: 0x0b, crc: 0x7fc1, label: "Zoom in" }
  - { name: zoom-out, code: 0x0c, crc: 0x3e03, label: "Zoom out" }
  - { name: mute, code: 0x0d, crc: 0xffc3, label: "Mute", cycles: mute }
  - { name: freeze, code: 0x0e, crc: 0xbfc2, label: "Freeze", cycles: freeze }
  - { name: hide, code: 0x0f, crc: 0x7e02, label: "Hide", cycles: hide }
  - { name: video-mode, code: 0x10, crc: 0x3fca, label: "Video Mode" }
  - { name: h-keystone-up, code: 0x11, crc: 0xfe0a, label: "H. Keystone Up" }
  - { name: h-keystone-down, code: 0x12, crc: 0xbe0b, label: "H. Keystone Down" }
  - { name: v-keystone-up, code: 0x13, crc: 0x7fcb, label: "V. Keystone Up" }
  - { name: v-keystone-down, code: 0x14, crc: 0x3e09, label: "V. Keystone Down" }
  - { name: aspect-ratio, code: 0x17, crc: 0x7e08, label: "Aspect ratio(4:3/16:9)" }
  - { name: power-off, code: 0x18, crc: 0x3e0c, label: "Power OFF", sets: { power: standby } }
  - { name: source-vga-a, code: 0x19, crc: 0xffcc, label: "Source-VGA Analog", sets: { source: vga-a } }
  - { name: source-s-video, code: 0x22, crc: 0xbe1f, label: "Source-S-Video", sets: { source: s-video } }
  - { name: source-composite, code: 0x23, crc: 0x7fdf, label: "Source-Composite", sets: { source: composite } }
  - { name: lamp-mode-eco, code: 0x2a, crc: 0xbfd9, label: "ECO Mode ON", sets: { lamp-mode: eco } }
  - { name: lamp-mode-normal, code: 0x2b, crc: 0x7e19, label: "ECO Mode OFF", sets: { lamp-mode: normal } }
  - { name: auto-source-on, code: 0x2c, crc: 0x3fdb, label: "Auto Source ON", sets: { auto-source: "on" } }
  - { name: auto-source-off, code: 0x2d, crc: 0xfe1b, label: "Auto Source OFF", sets: { auto-source: "off" } }
  - { name: factory-reset, code: 0x2e, crc: 0xbe1a, label: "Factory Reset", does: factory-reset }
  - { name: lamp-hours-read, code: 0x2f, crc: 0x7fda, label: "Lamp Hour", reads: lamp-hours }
  - { name: firmware-read, code: 0x30, crc: 0x3e12, label: "Firmware Version", reads: firmware }
  - { name: enter, code: 0x40, crc: 0x3ff6, label: "Enter key" }
  - { name: power-read, code: 0xff, crc: 0x7e46, label: "System Status", reads: power }

settings:
  power: { choices: { standby: ~, "on": 0x03 }, group: everyday, doc: "Power state" }
  source:
    choices: { vga-a: ~, s-video: ~, composite: ~ }
    pjlink: { vga-a: 11, s-video: 21, composite: 22 }
    group: everyday
    doc: "The input on show"
  mute: { switch: {}, group: everyday, doc: "Sound muted; with no code for off, the key is assumed to toggle" }
  hide: { switch: {}, group: everyday, doc: "Picture blanked; with no code for off, the key is assumed to toggle" }
  freeze: { switch: {}, group: everyday, doc: "Picture frozen; with no code for off, the key is assumed to toggle" }
  auto-source: { switch: {}, doc: "Automatic search for a live input" }
  lamp-mode: { choices: { eco: ~, normal: ~ }, initial: normal, doc: "Lamp power" }
  lamp-hours: { range: [0, 65535], width: 2, unit: h, initial: 800, doc: "Time that the lamp has burned" }
  firmware: { text: 4, initial: V1.5, doc: "Firmware version" }
