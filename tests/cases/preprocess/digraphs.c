// Digraphs work as operators and keep their spelling; trigraphs are replaced first.
// flags: -std=c17
%:define quote(x) %:x
%:define join(a, b) a %:%: b
??=define bracket(x) ??(x??)
%:if 1 ??!??! 0
a: <% <: :> %> quote(<:%>) quote(join) join(bra, cket)(1);
%:endif
b: "??<??/"??>" quote(??-);
