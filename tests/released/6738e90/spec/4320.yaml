# yaml-language-server: $schema=../docs/spec.schema.json
format: 1
id: "4320"
extends: "4220"
shares-document: true
