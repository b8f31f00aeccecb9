# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: s520
extends: s500
document: "Page 5 of the Dell S520 RS232 Protocol Document, with codes 66 to 8f, model-transcribed"
connector:
  name: DE-9
  wiring: { "2": "3", "3": "2", "5": "5" }
without: [speaker]

commands:
  - { code: 0x66, crc: 0x5adc, label: "OSD Transparency Write" }
  - { code: 0x67, crc: 0x7fec, label: "OSD Transparency Read" }
  - { code: 0x68, crc: 0xdb18 }
  - { code: 0x69, crc: 0xfe28 }
  - { code: 0x6a, crc: 0xbe29 }
  - { code: 0x6d, crc: 0xffeb }
  - { code: 0x6f, crc: 0x7e2a,
      errata: { crc: "the CRC of this frame without its value" } }
  - { name: lamp-mode-dynamic, code: 0x70, crc: 0x3fe2, label: "Lamp Mode Dynamic", sets: { lamp-mode: dynamic } }
  - { name: lamp-mode-extreme-dimming, code: 0x71, crc: 0xfe22, label: "Lamp Mode Extreme Dimming", sets: { lamp-mode: extreme-dimming } }
  - { code: 0x81, crc: 0xfe66,
      errata: { crc: "the CRC of this frame without its value" } }
  - { code: 0x82, crc: 0xbe67,
      errata: { crc: "the CRC of this frame without its value" } }
  - { code: 0x83, crc: 0x7fa7, label: "Lamp-Mode Read" }
  - { code: 0x84, crc: 0x3e65 }
  - { code: 0x85, crc: 0xffa5 }
  - { code: 0x86, crc: 0xbfa4 }
  - { code: 0x89, crc: 0xffa0 }
  - { code: 0x8a, crc: 0xbfa1, label: "Power Saving Status" }
  - { code: 0x8b, crc: 0x7e61 }
  - { code: 0x8c, crc: 0x3fa3, label: "Wireless Off" }
  - { code: 0x8d, crc: 0xfe63, label: "Wireless On" }
  - { code: 0x8e, crc: 0xbe62 }
  - { code: 0x8f, crc: 0x7fa2 }

settings:
  zoom: { range: [1, 10], differs: "the document begins at 1" }
  lamp-mode: { choices: { eco: 0x00, normal: 0x01, dynamic: 0x02, extreme-dimming: 0x03 } }
  power-saving:
    choices: { "off": 0x00, "5": 0x05, "10": 0x0a, "15": 0x0f, "20": 0x14, "25": 0x19, "30": 0x1e, "35": 0x23, "40": 0x28, "45": 0x2d, "50": 0x32, "55": 0x37, "60": 0x3c, "65": 0x41, "70": 0x46, "75": 0x4b, "80": 0x50, "85": 0x55, "90": 0x5a, "95": 0x5f, "100": 0x64, "105": 0x69, "110": 0x6e, "115": 0x73, "120": 0x78 }
