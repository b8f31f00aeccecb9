# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "4220"
extends: s500
document: "Most of page 5 of the Dell 4220 and 4320 RS232 command table, model-transcribed"
connector:
  name: mini DIN-6
  wiring: { "2": "5", "3": "3", "5": "1 and 2" }

commands:
  - { code: 0x01, crc: 0xffc6 }
  - { code: 0x02, crc: 0xbfc7 }
  - { code: 0x3b, crc: 0x9b25 }
  - { code: 0x3c, crc: 0x3e17 }
  - { code: 0x3d, crc: 0x1b27 }
  - { code: 0x56, crc: 0xaaf9 }
  - { code: 0x57, crc: 0x99fa }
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
  - { code: 0x68, crc: 0xdb18 }
  - { code: 0x69, crc: 0xfe28, label: "Source-VGA",
      errata: { description: "the rest is cut off; the other models have their second VGA input at this code" } }
  - { code: 0x6a, crc: 0xbe29 }
  - { code: 0x6d, crc: 0xffeb }
  - { code: 0x6f, crc: 0x7e2a,
      errata: { crc: "the CRC of this frame without its value" } }
  - { code: 0x81, crc: 0xfe66,
      errata: { crc: "the CRC of this frame without its value" } }
  - { code: 0x82, crc: 0xbe67,
      errata: { crc: "the CRC of this frame without its value" } }
  - { code: 0x83, crc: 0x7fa7 }
  - { code: 0x84, crc: 0x3e65 }
  - { code: 0x85, crc: 0xffa5 }

settings:
  audio-source: { choices: { audio-a: 0x01, audio-b: 0x02, hdmi: 0x04, wireless-lan: 0x07 } }
