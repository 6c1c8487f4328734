// flags: -pedantic
// warning: empty_translation_unit
