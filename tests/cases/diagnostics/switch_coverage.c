// Enumerators that a 'switch' leaves out.
// flags: -Wswitch-enum
enum suit { CLUBS, DIAMONDS, HEARTS, SPADES };
void f(enum suit suit) {
    switch (suit) { case CLUBS: case DIAMONDS: break; } // warning: unhandled_enumerators
    switch (suit) { case CLUBS: default: break; } // warning: enumerators_left_to_default
    switch (suit) { case CLUBS ... SPADES: break; }
}
