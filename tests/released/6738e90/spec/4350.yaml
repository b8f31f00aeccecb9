# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "4350"
extends: s500
document: "Page 5 of the Dell 4350 reference guide, with codes 59 to 87, model-transcribed"
# The page has no row 69, which selects the second VGA input.
without: [source-vga-b]

commands:
  - { code: 0x59, crc: 0xfe3c }
  - { code: 0x5a, crc: 0xbe3d }
  - { code: 0x5b, crc: 0x7ffd }
  - { code: 0x5c, crc: 0x3e3f }
  - { code: 0x5d, crc: 0xffff }
  - { code: 0x5f, crc: 0x7e3e }
  - { code: 0x61, crc: 0xffee }
  - { code: 0x62, crc: 0xbfef }
  - { code: 0x64, crc: 0x3fed }
  - { code: 0x65, crc: 0xfe2d }
  - { code: 0x66, crc: 0x5adc, label: "OSD Transparency Write" }
  - { code: 0x67, crc: 0x7fec, label: "OSD Transparency Read" }
  - { code: 0x68, crc: 0xdb18,
      errata: { value: "printed 0x00~0x20, where the other models have 0x14, which is 20; the smaller range is used" } }
  - { code: 0x6a, crc: 0xbe29 }
  - { code: 0x6d, crc: 0xffeb }
  - { code: 0x6f, crc: 0x7e2a,
      errata: { crc: "the CRC of this frame without its value" } }
  - { code: 0x81, crc: 0xfe66,
      errata: { crc: "the CRC of this frame without its value" } }
  - { code: 0x82, crc: 0xbe67,
      errata: { crc: "the CRC of this frame without its value" } }
  - { code: 0x83, crc: 0x7fa7, label: "Lamp-Mode Read" }
  - { code: 0x84, crc: 0x3e65 }
  - { code: 0x85, crc: 0xffa5 }
  - { code: 0x86, crc: 0xbfa4 }
  - { code: 0x87, crc: 0x7e64,
      errata: { crc: "the CRC of this frame without its value",
                size: "printed 5 and 2; a frame with one value byte has 6 and 2" } }

settings:
  source:
    choices: { none: 0x00, vga-a: 0x01, hdmi: 0x03, s-video: 0x04, composite: 0x05, wireless-display: 0x07, usb-display: 0x08, usb-viewer: 0x09 }
  lamp-mode: { choices: { eco: 0x00, normal: 0x01, dynamic: 0x02 } }
  power-saving:
    choices: { "off": 0x00, "5": 0x05, "10": 0x0a, "15": 0x0f, "20": 0x14, "25": 0x19, "30": 0x1e, "35": 0x23, "40": 0x28, "45": 0x2d, "50": 0x32, "55": 0x37, "60": 0x3c, "65": 0x41, "70": 0x46, "75": 0x4b, "80": 0x50, "85": 0x55, "90": 0x5a, "95": 0x5f, "100": 0x64, "105": 0x69, "110": 0x6e, "115": 0x73, "120": 0x78 }
