// Four mistakes of a first program, each with one message.
int #s(){return 3;} // error: stray_character
int r( {return 3;} // error: expected_before
integer q(){return 3;} // error: unknown_type_name
int p(int x){int y; y=x*2;} // warning: missing_return
