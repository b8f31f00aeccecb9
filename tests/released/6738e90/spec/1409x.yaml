# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "1409x"
extends: "1609wx"
document: "Not Dell's: what one unit with firmware M0R001 answered, model-transcribed from mateusmeyer/pjlink-rs232-bridge"
without: [source-read]

commands:
  - { code: 0x01, crc: 0xffc6 }
  - { code: 0x0f, crc: 0x7e02 }
  - { code: 0x18, crc: 0x3e0c }
  - { code: 0x19, crc: 0xffcc, label: "Source-VGA-1" }
  - { code: 0x22, crc: 0xbe1f }
  - { code: 0x23, crc: 0x7fdf }
  - { code: 0x64, crc: 0x3fed }
  - { code: 0x65, crc: 0xfe2d }
  - { code: 0x69, crc: 0xfe28, label: "Source-VGA-2" }
  - { code: 0xff, crc: 0x7e46 }
