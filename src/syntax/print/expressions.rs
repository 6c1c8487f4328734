//! Expressions and initializers.

use super::Printer;
use crate::source::with_stack;
use crate::syntax::ast::*;

/// A longer list of plain values gets lines of its own.
const MOST_ITEMS_IN_LINE: usize = 8;

fn step_spelling(step: Step) -> &'static str {
    if step == Step::Increment { "++" } else { "--" }
}

impl Printer<'_> {
    pub(super) fn expr(&mut self, id: ExprId) {
        match self.replacements.get(&id) {
            Some(text) => self.out.put(text),
            None => with_stack(|| self.expr_of_kind(self.ast[id].kind)),
        }
    }

    pub(super) fn parenthesized(&mut self, id: ExprId) {
        self.enclosed("(", ")", |it| it.expr(id));
    }

    fn parenthesized_type(&mut self, ty: TypeNameId) {
        self.enclosed("(", ")", |it| it.type_name(ty));
    }

    pub(super) fn arguments(&mut self, arguments: &[ExprId]) {
        self.enclosed("(", ")", |it| it.commas(arguments, Self::expr));
    }

    fn expr_of_kind(&mut self, kind: ExprKind) {
        let ast = self.ast;
        match kind {
            ExprKind::Identifier(name) => self.mention(name),
            ExprKind::Constant(constant) => self.constant(constant),
            ExprKind::String(pieces) => self.strings(&ast[pieces]),
            ExprKind::Paren(inner) => self.parenthesized(inner),
            ExprKind::Extension(operand) => self.prefixed("__extension__", operand),
            ExprKind::Statements(block) => self.enclosed("(", ")", |it| it.stmt(block)),
            ExprKind::Generic(control, arms) => self.generic(control, &ast[arms]),
            ExprKind::Offsetof(ty, path) => self.offsetof(ty, &ast[path]),
            ExprKind::Index(base, index) => {
                self.expr(base);
                self.enclosed("[", "]", |it| it.expr(index));
            }
            ExprKind::Call(callee, arguments) => {
                self.expr(callee);
                self.arguments(&ast[arguments]);
            }
            ExprKind::Member { base, member, arrow } => {
                self.expr(base);
                self.out.put(if arrow { "->" } else { "." });
                self.identifier(member);
            }
            ExprKind::Prefix(step, operand) => self.prefixed(step_spelling(step), operand),
            ExprKind::Postfix(step, operand) => {
                self.expr(operand);
                self.out.put(step_spelling(step));
            }
            ExprKind::CompoundLiteral(ty, operand) | ExprKind::Cast(ty, operand) => {
                self.parenthesized_type(ty);
                self.expr(operand);
            }
            ExprKind::Unary(op, operand) => self.prefixed(op.spelling(), operand),
            ExprKind::MeasureExpr(measure, operand) => self.prefixed(measure.spelling(), operand),
            ExprKind::MeasureType(measure, ty) => {
                self.out.put(measure.spelling());
                self.parenthesized_type(ty);
            }
            ExprKind::LabelAddress(label) => {
                self.operator("&&");
                self.identifier(label);
            }
            ExprKind::Binary(op, left, right, _) => {
                self.expr(left);
                if op == BinaryOp::Comma {
                    self.comma()
                } else {
                    self.infix(op.spelling())
                }
                self.expr(right);
            }
            ExprKind::Assign(op, target, value, _) => {
                self.expr(target);
                self.enclosed(" ", "= ", |it| it.out.put(op.map_or("", BinaryOp::spelling)));
                self.expr(value);
            }
            ExprKind::Conditional(test, then, otherwise) => self.conditional(test, then.expand(), otherwise),
            ExprKind::List(items) => self.initializer_list(&ast[items]),
            ExprKind::Type(ty) => self.type_name(ty),
            ExprKind::Error => unreachable!("a tree with errors is not printed"),
        }
    }

    fn constant(&mut self, constant: Constant) {
        match constant {
            Constant::Number(text) | Constant::Character(text) => self.out.put(self.names.bytes(text)),
            Constant::Embedded(bytes) => self.commas(self.names.bytes(bytes), |it, byte| it.out.put(byte.to_string())),
            Constant::Bool(truth) => self.out.put(truth.to_string()),
            Constant::Null => self.out.put("nullptr"),
        }
    }

    fn strings(&mut self, pieces: &[StringPiece]) {
        for (index, piece) in pieces.iter().enumerate() {
            if index > 0 {
                self.out.breakable_space(1);
            }
            self.out.put(self.names.bytes(piece.text));
        }
    }

    /// A prefix operator, which must not join the one before it: `- -x` is not `--x`.
    fn operator(&mut self, spelling: &str) {
        let first = spelling.as_bytes()[0];
        if b"+-&".contains(&first) && self.out.last_byte() == first {
            self.out.put(" ");
        }
        self.out.put(spelling);
    }

    fn prefixed(&mut self, spelling: &str, operand: ExprId) {
        self.operator(spelling);
        let is_word = spelling.ends_with(|last: char| last == '_' || last.is_ascii_alphabetic());
        if is_word && !matches!(self.ast[operand].kind, ExprKind::Paren(_)) {
            self.out.put(" ");
        }
        self.expr(operand);
    }

    fn infix(&mut self, spelling: &str) {
        self.out.put(" ");
        self.out.put(spelling);
        self.out.breakable_space(1);
    }

    fn conditional(&mut self, test: ExprId, then: Option<ExprId>, otherwise: ExprId) {
        self.expr(test);
        if let Some(then) = then {
            self.infix("?");
            self.expr(then);
        }
        self.infix(if then.is_some() { ":" } else { "?:" });
        self.expr(otherwise);
    }

    fn generic(&mut self, control: ExprId, arms: &[Association]) {
        self.out.put("_Generic(");
        self.expr(control);
        for arm in arms {
            self.comma();
            match arm.ty {
                Some(ty) => self.type_name(ty),
                None => self.out.put("default"),
            }
            self.out.put(": ");
            self.expr(arm.value);
        }
        self.out.put(")");
    }

    fn offsetof(&mut self, ty: TypeNameId, path: &[Designator]) {
        self.enclosed("__builtin_offsetof(", ", ", |it| it.type_name(ty));
        for (index, &designator) in path.iter().enumerate() {
            match designator {
                Designator::Member(member) if index == 0 => self.identifier(member.name),
                _ => self.designator(designator),
            }
        }
        self.out.put(")");
    }

    fn designator(&mut self, designator: Designator) {
        match designator {
            Designator::Member(member) => {
                self.out.put(".");
                self.identifier(member.name);
            }
            Designator::Index(index) => self.enclosed("[", "]", |it| it.expr(index)),
            Designator::Range(low, high) => self.enclosed("[", "]", |it| it.range(low, Some(high))),
        }
    }

    pub(super) fn range(&mut self, low: ExprId, high: Option<ExprId>) {
        self.expr(low);
        if let Some(high) = high {
            self.out.put(" ... ");
            self.expr(high);
        }
    }

    fn initializer_list(&mut self, items: &[ListItem]) {
        let ast = self.ast;
        let is_nested = |item: &ListItem| matches!(ast[item.value].kind, ExprKind::List(_));
        let embedded = |item: &ListItem| match ast[item.value].kind {
            ExprKind::Constant(Constant::Embedded(bytes)) => Some(self.names.bytes(bytes)),
            _ => None,
        };
        let count: usize = items.iter().map(|item| embedded(item).map_or(1, <[u8]>::len)).sum();
        if count <= MOST_ITEMS_IN_LINE && (count <= 1 || !items.iter().any(is_nested)) {
            return self.enclosed("{", "}", |it| it.commas(items, Self::list_item));
        }
        self.braced(|it| {
            for (index, item) in items.iter().enumerate() {
                let stands_alone = |item| is_nested(item) || !item.designators.is_empty();
                if index > 0 && (stands_alone(item) || stands_alone(&items[index - 1])) {
                    it.out.end_line();
                } else if index > 0 {
                    it.out.breakable_space(0);
                }
                match ast[item.value].kind {
                    ExprKind::Constant(Constant::Embedded(bytes)) => it.embedded_items(it.names.bytes(bytes)),
                    _ => it.list_item(*item),
                }
                it.out.put(",");
            }
        });
    }

    /// Laid out as the separate items that they are when read back.
    fn embedded_items(&mut self, bytes: &[u8]) {
        for (index, byte) in bytes.iter().enumerate() {
            if index > 0 {
                self.out.put(",");
                self.out.breakable_space(0);
            }
            self.out.put(byte.to_string());
        }
    }

    fn list_item(&mut self, item: ListItem) {
        self.ast[item.designators].iter().for_each(|&designator| self.designator(designator));
        if !item.designators.is_empty() {
            self.out.put(" = ");
        }
        self.expr(item.value);
    }
}
