- id: precedent
  name: precedent check
  description: Check MacAnova, LUX, SRL, Sway and Nexxim files
  language: rust
  entry: precedent check --force-exclude
  files: (?i)\.(mac|lux|srl|sway|cir|sp|net|lib|inc|mod|spice|ngspice|ckt|l|pm|cdl|spi|sub)$
  types: [text]
  require_serial: true
