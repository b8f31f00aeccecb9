name: A projector works, or does not
description: We have no projector, so every report from a real one helps.
body:
  - type: input
    id: model
    attributes:
      label: The model, as it is named on the case
    validations:
      required: true
  - type: textarea
    id: doctor
    attributes:
      label: The output of `projector --port PORT doctor`
      description: Switch the projector on first. The doctor only reads, and changes nothing.
      render: text
    validations:
      required: true
  - type: textarea
    id: what
    attributes:
      label: What you did, and what happened
      description: Add `-vv` to the command to show its bytes. Passwords are masked.
  - type: textarea
    id: spec
    attributes:
      label: A recording, which is what helps most
      description: >-
        Run `projector --port PORT --model MODEL spec verify --record mine.txt --write-spec mine.yaml`, and drop both
        files here (add `.txt` to the second). It takes a few minutes, and puts every setting back. A recording holds
        no password, port or host.
