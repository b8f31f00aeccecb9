# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "1100mp"
extends: "1200mp"
document: "The first page of the Dell 1100MP RS232 command table, model-transcribed from the manual"

commands:
  - { code: 0x01, crc: 0xffc6, label: "Power" }
  - { code: 0x02, crc: 0xbfc7 }
  - { code: 0x03, crc: 0x7e07 }
  - { code: 0x04, crc: 0x3fc5 }
  - { code: 0x05, crc: 0xfe05 }
  - { code: 0x06, crc: 0xbe04 }
  - { code: 0x07, crc: 0x7fc4 }
  - { code: 0x08, crc: 0x3fc0 }
  - { code: 0x09, crc: 0xfe00 }
  - { code: 0x0a, crc: 0xbe01 }
  - { code: 0x0d, crc: 0xffc3 }
  - { name: freeze, code: 0x0e, crc: 0xbfc2, label: "Freeze", cycles: freeze }
  - { code: 0x0f, crc: 0x7e02 }
  - { code: 0x10, crc: 0x3fca }
  - { code: 0x13, crc: 0x7fcb }
  - { code: 0x14, crc: 0x3e09 }
  - { code: 0x17, crc: 0x7e08 }

settings:
  freeze: { switch: {}, doc: "Picture frozen; with no code for off, the key is assumed to toggle" }
