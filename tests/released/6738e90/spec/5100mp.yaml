# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "5100mp"
name: "5100MP"
document: "Dell 5100MP RS232 command table, model-transcribed from the manual"
baud: 19200
power-on-hold: 5
quirks: [bare-status, silent-standby, power-on-toggles]  # replies as on the 2400MP

commands:
  - { name: power-on, code: 0x01, crc: 0xffc6, label: "Power", sets: { power: "on" } }
  - { name: menu, code: 0x02, crc: 0xbfc7, label: "Menu" }
  - { name: up, code: 0x03, crc: 0x7e07, label: "Up" }
  - { name: down, code: 0x04, crc: 0x3fc5, label: "Down" }
  - { name: left, code: 0x05, crc: 0xfe05, label: "Left" }
  - { name: right, code: 0x06, crc: 0xbe04, label: "Right" }
  - { name: resync, code: 0x07, crc: 0x7fc4, label: "Resync" }
  - { name: source-search, code: 0x08, crc: 0x3fc0, label: "Source" }
  - { name: volume-up, code: 0x09, crc: 0xfe00, label: "Volume +" }
  - { name: volume-down, code: 0x0a, crc: 0xbe01, label: "Volume -" }
  - { name: zoom-in, code: 0x0b, crc: 0x7fc1, label: "Zoom In" }
  - { name: zoom-out, code: 0x0c, crc: 0x3e03, label: "Zoom Out" }
  - { name: mute, code: 0x0d, crc: 0xffc3, label: "Mute", cycles: mute }
  - { name: freeze, code: 0x0e, crc: 0xbfc2, label: "Freeze", cycles: freeze }
  - { name: hide, code: 0x0f, crc: 0x7e02, label: "Hide", cycles: hide }
  - { name: video-mode, code: 0x10, crc: 0x3fca, label: "Video Mode" }
  - { name: h-keystone-up, code: 0x11, crc: 0xfe0a, label: "H. Keystone Up" }
  - { name: h-keystone-down, code: 0x12, crc: 0xbe0b, label: "H. Keystone Down" }
  - { name: v-keystone-up, code: 0x13, crc: 0x7fcb, label: "V. Keystone Up" }
  - { name: v-keystone-down, code: 0x14, crc: 0x3e09, label: "V. Keystone Down" }
  - { name: pip, code: 0x15, crc: 0xffc9, label: "PIP ON/OFF", cycles: pip }
  - { name: pip-swap, code: 0x16, crc: 0xbfc8, label: "PIP Swap" }
  - { name: aspect-ratio, code: 0x17, crc: 0x7e08, label: "Aspect ratio (4:3/16:9)" }
  - { name: power-off, code: 0x18, crc: 0x3e0c, label: "Power OFF", sets: { power: standby } }
  - { name: source-vga-a, code: 0x19, crc: 0xffcc, label: "Source-VGA Analog", sets: { source: vga-a } }
  - { name: source-vga-ypbpr, code: 0x1a, crc: 0xbfcd, label: "Source-VGA YPbPr", sets: { source: vga-ypbpr } }
  - { name: source-vga-ycbcr, code: 0x1b, crc: 0x7e0d, label: "Source-VGA YCbCr", sets: { source: vga-ycbcr } }
  - { name: source-m1-analog, code: 0x1c, crc: 0x3fcf, label: "Source-M1 Analog", sets: { source: m1-analog } }
  - { name: source-m1-digital, code: 0x1d, crc: 0xfe0f, label: "Source-M1 Digital", sets: { source: m1-digital } }
  - { name: source-m1-ypbpr, code: 0x1e, crc: 0xbe0e, label: "Source-M1 YPbPr", sets: { source: m1-ypbpr } }
  - { name: source-m1-ycbcr, code: 0x1f, crc: 0x7fce, label: "Source-M1 YCbCr", sets: { source: m1-ycbcr } }
  - { name: source-component, code: 0x20, crc: 0x3fde, label: "Source-RCA YPbPr", sets: { source: component } }
  - { name: source-rca-ycbcr, code: 0x21, crc: 0xfe1e, label: "Source-RCA YCbCr", sets: { source: rca-ycbcr } }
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
  - { name: source-hdmi, code: 0x50, crc: 0x3e3a, label: "HDMI", sets: { source: hdmi } }
  - { name: source-bnc-analog, code: 0x51, crc: 0xfffa, label: "BNC Analog", sets: { source: bnc-analog } }
  - { name: source-bnc-ypbpr, code: 0x52, crc: 0xbffb, label: "BNC YPbPr", sets: { source: bnc-ypbpr } }
  - { name: source-bnc-ycbcr, code: 0x53, crc: 0x7e3b, label: "BNC YCbCr", sets: { source: bnc-ycbcr } }
  - { name: power-read, code: 0xff, crc: 0x7e46, label: "System Status", reads: power }

settings:
  power: { choices: { standby: ~, "on": 0x03 }, group: everyday, doc: "Power state" }
  source:
    choices: { vga-a: ~, vga-ypbpr: ~, vga-ycbcr: ~, m1-analog: ~, m1-digital: ~, m1-ypbpr: ~, m1-ycbcr: ~, component: ~, rca-ycbcr: ~, s-video: ~, composite: ~, hdmi: ~, bnc-analog: ~, bnc-ypbpr: ~, bnc-ycbcr: ~ }
    # By socket: PJLink has only nine numbers of each type.
    pjlink: { vga-a: 11, m1-analog: 12, bnc-analog: 13, vga-ypbpr: 14, vga-ycbcr: 15, m1-ypbpr: 16, m1-ycbcr: 17, bnc-ypbpr: 18, bnc-ycbcr: 19, s-video: 21, composite: 22, component: 23, rca-ycbcr: 24, hdmi: 31, m1-digital: 32 }
    group: everyday
    doc: "The input on show"
  mute: { switch: {}, group: everyday, doc: "Sound muted; with no code for off, the key is assumed to toggle" }
  hide: { switch: {}, group: everyday, doc: "Picture blanked; with no code for off, the key is assumed to toggle" }
  freeze: { switch: {}, group: everyday, doc: "Picture frozen; with no code for off, the key is assumed to toggle" }
  auto-source: { switch: {}, doc: "Automatic search for a live input" }
  lamp-mode: { choices: { eco: ~, normal: ~ }, initial: normal, doc: "Lamp power" }
  lamp-hours: { range: [0, 65535], width: 2, unit: h, initial: 800, doc: "Time that the lamp has burned" }
  firmware: { text: 4, initial: V1.5, doc: "Firmware version" }
  pip: { switch: {}, group: geometry, doc: "Picture-in-picture" }
