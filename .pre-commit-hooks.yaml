- id: precedent
  name: precedent check
  description: Check MacAnova, LUX, SRL, Sway and Nexxim files
  language: rust
  entry: precedent check
  files: (?i)\.(mac|lux|srl|sway|cir|sp|net|lib|inc|mod|spice)$
  types: [text]
  exclude: (^|/)go\.mod$
  require_serial: true
