# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "4100mp"
extends: "5100mp"
document: "Dell 4100MP RS232 command table up to code 2e, model-transcribed from the manual. Units made before September 2004 send no reply codes"
without: [enter, source-hdmi, source-bnc-analog, source-bnc-ypbpr, source-bnc-ycbcr]

commands:
  - { code: 0x01, crc: 0xffc6 }
  - { code: 0x02, crc: 0xbfc7 }
  - { code: 0x03, crc: 0x7e07 }
  - { code: 0x04, crc: 0x3fc5 }
  - { code: 0x05, crc: 0xfe05 }
  - { code: 0x06, crc: 0xbe04 }
  - { code: 0x07, crc: 0x7fc4, label: "R-sync" }
  - { code: 0x08, crc: 0x3fc0 }
  - { code: 0x09, crc: 0xfe00, label: "Volume+" }
  - { code: 0x0a, crc: 0xbe01, label: "Volume-" }
  - { code: 0x0b, crc: 0x7fc1, label: "Zoom in" }
  - { code: 0x0c, crc: 0x3e03, label: "Zoom out" }
  - { code: 0x0d, crc: 0xffc3 }
  - { code: 0x0e, crc: 0xbfc2 }
  - { code: 0x0f, crc: 0x7e02 }
  - { code: 0x10, crc: 0x3fca }
  - { code: 0x11, crc: 0xfe0a }
  - { code: 0x12, crc: 0xbe0b }
  - { code: 0x13, crc: 0x7fcb }
  - { code: 0x14, crc: 0x3e09 }
  - { code: 0x15, crc: 0xffc9 }
  - { code: 0x16, crc: 0xbfc8 }
  - { code: 0x17, crc: 0x7e08 }
  - { code: 0x18, crc: 0x3e0c }
  - { code: 0x19, crc: 0xffcc }
  - { code: 0x1a, crc: 0xbfcd, label: "Source-VGA YPbPr (480p/576p/720p/1080i)" }
  - { code: 0x1b, crc: 0x7e0d, label: "Source-VGA YCbCr (480i/576i)" }
  - { code: 0x1c, crc: 0x3fcf, label: "Source-M1-Analog" }
  - { code: 0x1d, crc: 0xfe0f, label: "Source-M1-Digital" }
  - { code: 0x1e, crc: 0xbe0e, label: "Source-M1-YPbPr" }
  - { code: 0x1f, crc: 0x7fce, label: "Source-M1-YCbCr" }
  - { code: 0x20, crc: 0x3fde, label: "Source-RCA-YPbPr" }
  - { code: 0x21, crc: 0xfe1e, label: "Source-RCA-YCbCr" }
  - { code: 0x22, crc: 0xbe1f }
  - { code: 0x23, crc: 0x7fdf }
  - { name: source-card-reader, code: 0x24, crc: 0x3e1d, label: "Source-Card Reader", sets: { source: card-reader },
      differs: "24 to 29 are for its card reader and wireless module" }
  - { name: source-wireless, code: 0x25, crc: 0xffdd, label: "Source-Wireless", sets: { source: wireless },
      differs: "24 to 29 are for its card reader and wireless module" }
  - { name: card-reader-preview, code: 0x26, crc: 0xbfdc, label: "Card Reader-PreView",
      differs: "24 to 29 are for its card reader and wireless module" }
  - { name: card-reader-slide-show, code: 0x27, crc: 0x7e1c, label: "Card Reader-Slide Show",
      differs: "24 to 29 are for its card reader and wireless module" }
  - { name: card-reader-normal, code: 0x28, crc: 0x3e18, label: "Card Reader-Normal",
      differs: "24 to 29 are for its card reader and wireless module" }
  - { name: card-reader-rotate, code: 0x29, crc: 0xffd8, label: "Card Reader-Rotate",
      differs: "24 to 29 are for its card reader and wireless module" }
  - { code: 0x2a, crc: 0xbfd9 }
  - { code: 0x2b, crc: 0x7e19 }
  - { code: 0x2c, crc: 0x3fdb }
  - { code: 0x2d, crc: 0xfe1b }
  - { code: 0x2e, crc: 0xbe1a }

settings:
  source:
    choices: { vga-a: ~, vga-ypbpr: ~, vga-ycbcr: ~, m1-analog: ~, m1-digital: ~, m1-ypbpr: ~, m1-ycbcr: ~, component: ~, rca-ycbcr: ~, s-video: ~, composite: ~, card-reader: ~, wireless: ~ }
    pjlink: { vga-a: 11, m1-analog: 12, vga-ypbpr: 14, vga-ycbcr: 15, m1-ypbpr: 16, m1-ycbcr: 17, s-video: 21, composite: 22, component: 23, rca-ycbcr: 24, m1-digital: 31, card-reader: 41, wireless: 51 }
  lamp-hours: { prefix: code }
  firmware: { prefix: nothing }
