// An empty argument next to ## acts as a placemarker.
#define chain(a, b, c) [a ## b ## c]
#define around(x) before x ## x after
#define suffix(x) pre x ## fix
#define prefix(fix_, ...) pre ## __VA_ARGS__ fix_
#define prefix_done wrong
#define fix expanded
#define EMPTY
a: chain(,,) chain(p,,) chain(,q,) chain(,,r) chain(f,,ix);
b: around() suffix() prefix(fix_done);
c: chain(EMPTY,,) chain(EMPTY,,EMPTY) chain(+,,=);
