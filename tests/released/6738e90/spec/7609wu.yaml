# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "7609wu"
extends: "4210x"
document: "Dell 7609WU RS232 command table without codes 27 to 53, model-transcribed from the manual"
# Its table has nothing between 6d and ff.
without: [alert-volume, closed-captions, power-saving, quick-shutdown, lamp-mode-read, operating-hours, password-off,
          password-delete, speaker, zoom-read]

commands:
  - { code: 0x01, crc: 0xffc6 }
  - { code: 0x02, crc: 0xbfc7 }
  - { code: 0x03, crc: 0x7e07 }
  - { code: 0x04, crc: 0x3fc5 }
  - { code: 0x05, crc: 0xfe05 }
  - { code: 0x06, crc: 0xbe04 }
  - { code: 0x07, crc: 0x7fc4, label: "Resync" }
  - { code: 0x08, crc: 0x3fc0 }
  - { code: 0x09, crc: 0xfe00 }
  - { code: 0x0a, crc: 0xbe01 }
  - { code: 0x0b, crc: 0x7fc1 }
  - { code: 0x0c, crc: 0x3e03 }
  - { code: 0x0d, crc: 0xffc3, label: "Mute" }
  - { code: 0x0f, crc: 0x7e02 }
  - { code: 0x10, crc: 0x3fca }
  - { name: h-keystone-up, code: 0x11, crc: 0xfe0a, label: "H. Keystone Up" }
  - { name: h-keystone-down, code: 0x12, crc: 0xbe0b, label: "H. Keystone Down" }
  - { code: 0x13, crc: 0x7fcb }
  - { code: 0x14, crc: 0x3e09 }
  - { code: 0x17, crc: 0x7e08, label: "Aspect Ratio" }
  - { code: 0x18, crc: 0x3e0c, label: "Power OFF" }
  - { code: 0x19, crc: 0xffcc, label: "Source-VGA Analog 1" }
  - { name: source-component, code: 0x20, crc: 0x3fde, label: "Source-Component", sets: { source: component } }
  - { code: 0x22, crc: 0xbe1f }
  - { code: 0x23, crc: 0x7fdf }
  - { code: 0x24, crc: 0x3e1d }
  - { code: 0x25, crc: 0xffdd }
  - { code: 0x26, crc: 0xbfdc }
  - { code: 0x54, crc: 0xdb09 }
  - { code: 0x55, crc: 0xfe39 }
  - { code: 0x56, crc: 0xaaf9 }
  - { code: 0x57, crc: 0x99fa }
  - { code: 0x59, crc: 0xfe3c }
  - { code: 0x5a, crc: 0xbe3d }
  - { code: 0x5b, crc: 0x7ffd }
  - { code: 0x5c, crc: 0x3e3f }
  - { code: 0x5d, crc: 0xffff }
  - { code: 0x5f, crc: 0x7e3e }
  - { code: 0x61, crc: 0xffee }
  - { code: 0x64, crc: 0x3fed }
  - { code: 0x65, crc: 0xfe2d }
  - { code: 0x66, crc: 0x5adc, label: "OSD Transparency Write" }
  - { code: 0x67, crc: 0x7fec, label: "OSD Transparency Read" }
  - { code: 0x68, crc: 0xdb18 }
  - { code: 0x69, crc: 0xfe28, label: "Source-VGA Analog 2" }
  - { code: 0x6a, crc: 0xbe29 }
  - { name: source-hdmi-b, code: 0x6b, crc: 0x7fe9, label: "Source-HDMI 2", sets: { source: hdmi-b } }
  - { name: source-displayport, code: 0x6c, crc: 0x3e2b, label: "Source-DisplayPort", sets: { source: displayport } }
  - { code: 0x6d, crc: 0xffeb }
  - { code: 0xff, crc: 0x7e46 }

settings:
  source:
    choices: { vga-a: 0x01, vga-b: 0x02, s-video: 0x03, composite: 0x04, component: 0x05, displayport: 0x06, hdmi: 0x07, hdmi-b: 0x08 }
    pjlink: { vga-a: 11, vga-b: 12, s-video: 21, composite: 22, component: 23, hdmi: 31, hdmi-b: 32, displayport: 33 }
    differs: "it numbers its inputs unlike any other model"
  audio-source:
    choices: { audio-a: 0x01, hdmi: 0x02, displayport: 0x03 }
    differs: "it has one analogue sound input"
