# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "1201mp"
extends: "1200mp"
shares-document: true
