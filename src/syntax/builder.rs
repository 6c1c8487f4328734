//! What the grammar's actions call. The token stream reads the same state, so it sits in cells.

use std::cell::{Cell, RefCell};
use std::convert::Infallible;
use std::ops::Range;

use cranelift_entity::SecondaryMap;
use lalrpop_util::{ErrorRecovery, ParseError};

use super::ast::*;
use super::errors::{History, SyntaxError};
use super::list::{List, Open};
use super::pragmas::Defaults;
use super::terminals::Terminal;
use super::typedefs::{Mark, NameKind, Typedefs};
use crate::diagnostics::Diagnostic;
use crate::source::{Loc, Names, Span};

type Recovery = ErrorRecovery<Loc, Terminal, Infallible>;

/// A declaration whose declarators are still being read.
#[derive(Clone, Copy)]
pub struct Declaring {
    specifiers: List<Specifier>,
    declarators: Open<InitDeclaratorId>,
}

/// A function whose body is being read.
#[derive(Clone, Copy)]
pub struct Defining {
    specifiers: List<Specifier>,
    declarator: InitDeclaratorId,
    scope: Mark,
}

pub enum Suffix {
    Array(List<Specifier>, ArraySize),
    Function { parameters: List<DeclarationId>, variadic: bool, scope: Range<u32> },
    OldFunction(List<Identifier>),
}

#[derive(Default)]
pub struct Builder {
    pub(super) ast: RefCell<Ast>,
    pub(super) typedefs: RefCell<Typedefs>,
    parameter_scopes: RefCell<SecondaryMap<DeclaratorId, Range<u32>>>,
    /// An identifier list has been read, so parameter declarations may follow.
    pub(super) after_parameter_names: Cell<bool>,
    pub(super) defaults: Cell<Defaults>,
    pub(super) history: History,
    errors: RefCell<Vec<SyntaxError>>,
    /// The parse ends at the error that has just been met.
    pub(super) is_too_deep_to_recover: Cell<bool>,
}

impl Builder {
    pub fn new(names: &mut Names) -> Builder {
        let builder = Builder::default();
        for name in super::PREDECLARED_TYPES {
            builder.typedefs.borrow_mut().declare(names.intern(name.as_bytes()), NameKind::Type);
        }
        builder
    }

    pub fn into_ast(self) -> Ast {
        self.ast.into_inner()
    }

    #[inline]
    fn node<N: Node>(&self, node: N) -> N::Id {
        node.add_to(&mut self.ast.borrow_mut())
    }

    // Lists and scopes

    pub fn start_empty<T: Listed>(&self) -> Open<T> {
        T::pool(&mut self.ast.borrow_mut()).start()
    }

    pub fn start<T: Listed>(&self, item: T) -> Open<T> {
        self.add(self.start_empty(), item)
    }

    pub fn add<T: Listed>(&self, list: Open<T>, item: T) -> Open<T> {
        T::pool(&mut self.ast.borrow_mut()).add(list, item)
    }

    pub fn finish<T: Listed>(&self, list: Open<T>) -> List<T> {
        T::pool(&mut self.ast.borrow_mut()).finish(list)
    }

    pub fn join<T: Listed>(&self, first: List<T>, second: List<T>) -> List<T> {
        T::pool(&mut self.ast.borrow_mut()).join(first, second)
    }

    pub fn mark(&self) -> Mark {
        self.typedefs.borrow().mark()
    }

    pub fn close_scope<T>(&self, mark: Mark, result: T) -> T {
        self.typedefs.borrow_mut().close(mark);
        result
    }

    // Errors

    pub fn note_error(&self, error: ParseError<Loc, Terminal, Infallible>) {
        let error = self.history.describe(error, &mut self.ast.borrow_mut().skipped_names);
        self.errors.borrow_mut().extend(error);
    }

    /// `build.rs` has the parser call this at each error, with the number of states on its stack.
    pub fn note_depth_of_error(&self, depth: usize) {
        const MOST_STATES_TO_SEARCH: usize = 2000;
        self.is_too_deep_to_recover.set(depth > MOST_STATES_TO_SEARCH);
    }

    pub fn note_stray(&self, diagnostic: Diagnostic) {
        self.errors.borrow_mut().push(SyntaxError::Stray(Box::new(diagnostic)));
    }

    pub fn error_count(&self) -> usize {
        self.errors.borrow().len()
    }

    pub fn take_errors(&self) -> Vec<SyntaxError> {
        self.errors.take()
    }

    pub fn recover<T>(&self, recovery: Recovery, stand_in: T) -> T {
        self.note_error(recovery.error);
        stand_in
    }

    pub fn broken_declaration(&self, recovery: Recovery, end: Loc) -> DeclarationId {
        self.declare(end, self.recover(recovery, DeclarationKind::Error), end)
    }

    /// GNU C lets the last member do without its semicolon.
    pub fn unterminated_member(&self, first: Loc, members: Declaring, last: Loc) -> DeclarationId {
        self.errors.borrow_mut().push(SyntaxError::UnterminatedMember(last));
        self.declaration(first, members, last)
    }

    // Expressions and statements

    #[inline]
    pub fn expr(&self, first: Loc, kind: ExprKind, last: Loc) -> ExprId {
        self.node(Expr { kind, span: Span::new(first, last) })
    }

    pub fn member(&self, first: Loc, base: ExprId, member: Identifier, arrow: bool) -> ExprId {
        self.expr(first, ExprKind::Member { base, member: member.name, arrow }, member.loc)
    }

    pub fn binary(&self, left: ExprId, at: Loc, op: BinaryOp, right: ExprId) -> ExprId {
        let ast = &mut *self.ast.borrow_mut();
        let span = Span::new(ast[left].span.first, ast[right].span.last);
        ast.exprs.push(Expr { kind: ExprKind::Binary(op, left, right, at), span })
    }

    pub fn stmt(&self, first: Loc, kind: StmtKind, last: Loc) -> StmtId {
        crate::source::set_focus(last);
        self.node(Stmt { kind, span: Span::new(first, last) })
    }

    pub fn asm(&self, qualifiers: List<Specifier>, template: ExprId) -> AsmId {
        let (outputs, inputs, clobbers, labels) = Default::default();
        self.node(Asm { qualifiers, template, is_extended: false, outputs, inputs, clobbers, labels })
    }

    pub fn asm_outputs(&self, id: AsmId, outputs: List<AsmOperand>) -> AsmId {
        self.asm_inputs(id, outputs, List::default())
    }

    pub fn asm_inputs(&self, id: AsmId, outputs: List<AsmOperand>, inputs: List<AsmOperand>) -> AsmId {
        let asm = &mut self.ast.borrow_mut().asms[id];
        *asm = Asm { is_extended: true, outputs, inputs, ..*asm };
        id
    }

    pub fn asm_clobbers(&self, id: AsmId, clobbers: List<ExprId>, labels: Option<List<Identifier>>) -> AsmId {
        let asm = &mut self.ast.borrow_mut().asms[id];
        *asm = Asm { clobbers, labels: labels.unwrap_or_default(), ..*asm };
        id
    }

    // Specifiers

    pub fn attributes(&self, list: Open<Attribute>, standard: bool) -> List<Attribute> {
        Attribute::pool(&mut self.ast.borrow_mut())
            .growing(list)
            .iter_mut()
            .for_each(|attribute| attribute.standard = standard);
        self.finish(list)
    }

    pub fn type_name(
        &self,
        first: Loc,
        specifiers: List<Specifier>,
        declarator: DeclaratorId,
        last: Loc,
    ) -> TypeNameId {
        self.node(TypeName { specifiers, declarator, span: Span::new(first, last) })
    }

    pub fn record(
        &self,
        kind: RecordKind,
        attributes: List<Attribute>,
        tag: Option<Identifier>,
        body: Option<BodyId>,
    ) -> SpecifierKind {
        SpecifierKind::Record(self.node(RecordSpecifier { kind, attributes, tag, body }))
    }

    pub fn body(&self, first: Loc, packing: Packing, members: List<DeclarationId>, last: Loc) -> BodyId {
        self.node(RecordBody { members, packing, span: Span::new(first, last) })
    }

    pub fn enumeration(
        &self,
        attributes: List<Attribute>,
        tag: Option<Identifier>,
        base: Option<TypeNameId>,
        body: Option<List<EnumeratorId>>,
    ) -> SpecifierKind {
        SpecifierKind::Enum(self.node(EnumSpecifier { attributes, tag, base, body }))
    }

    pub fn enum_declaration(
        &self,
        first: Loc,
        attributes: List<Attribute>,
        tag: Identifier,
        base: TypeNameId,
        last: Loc,
    ) -> DeclarationId {
        let specifier = Specifier { kind: self.enumeration(attributes, Some(tag), Some(base), None), loc: first };
        self.declaration(first, self.declaring(self.finish(self.start(specifier))), last)
    }

    pub fn enumerator(&self, name: Identifier, attributes: List<Attribute>, value: Option<ExprId>) -> EnumeratorId {
        self.typedefs.borrow_mut().declare(name.name, NameKind::Variable);
        self.node(Enumerator { name, attributes, value })
    }

    // Declarators

    pub fn name(&self, name: Identifier) -> DeclaratorId {
        self.node(Declarator { kind: DeclaratorKind::Name(name.name), loc: name.loc })
    }

    pub fn no_name(&self, loc: Loc) -> DeclaratorId {
        self.node(Declarator { kind: DeclaratorKind::Abstract, loc })
    }

    pub fn pointer(&self, loc: Loc, qualifiers: List<Specifier>, inner: DeclaratorId) -> DeclaratorId {
        self.node(Declarator { kind: DeclaratorKind::Pointer { qualifiers, inner }, loc })
    }

    pub fn group(&self, loc: Loc, attributes: List<Attribute>, inner: DeclaratorId) -> DeclaratorId {
        if attributes.is_empty() { inner } else { self.attributed(inner, loc, attributes) }
    }

    pub fn attributed(&self, inner: DeclaratorId, loc: Loc, attributes: List<Attribute>) -> DeclaratorId {
        self.node(Declarator { kind: DeclaratorKind::Attributed { attributes, inner }, loc })
    }

    pub fn suffix(&self, inner: DeclaratorId, loc: Loc, suffix: Suffix) -> DeclaratorId {
        let declarator = |kind| self.node(Declarator { kind, loc });
        match suffix {
            Suffix::Array(qualifiers, size) => declarator(DeclaratorKind::Array { qualifiers, size, inner }),
            Suffix::OldFunction(names) => declarator(DeclaratorKind::OldFunction { names, inner }),
            Suffix::Function { parameters, variadic, scope } => {
                let id = declarator(DeclaratorKind::Function { parameters, variadic, inner });
                self.parameter_scopes.borrow_mut()[id] = scope;
                id
            }
        }
    }

    pub fn parameters(&self, mark: Mark, parameters: List<DeclarationId>, variadic: bool) -> Suffix {
        Suffix::Function { parameters, variadic, scope: self.typedefs.borrow_mut().save_and_close(mark) }
    }

    pub fn parameter_names(&self, names: Open<Identifier>) -> Suffix {
        self.after_parameter_names.set(true);
        Suffix::OldFunction(self.finish(names))
    }

    pub fn parameter(
        &self,
        first: Loc,
        specifiers: List<Specifier>,
        declarator: DeclaratorId,
        attributes: List<Attribute>,
        last: Loc,
    ) -> DeclarationId {
        self.declaration(
            first,
            self.add_attributes(self.head(self.declaring(specifiers), declarator), attributes),
            last,
        )
    }

    // Declarations

    pub fn declaring(&self, specifiers: List<Specifier>) -> Declaring {
        Declaring { specifiers, declarators: self.start_empty() }
    }

    pub fn member_declarator(
        &self,
        declarator: DeclaratorId,
        width: Option<ExprId>,
        attributes: List<Attribute>,
    ) -> InitDeclaratorId {
        self.node(InitDeclarator {
            declarator,
            attributes,
            asm_label: None.into(),
            value: width.into(),
            visibility: self.defaults.get().visibility,
            implied: self.defaults.get().implied,
        })
    }

    pub fn add_declarator(&self, declaring: Declaring, declarator: InitDeclaratorId) -> Declaring {
        Declaring { declarators: self.add(declaring.declarators, declarator), ..declaring }
    }

    /// Adds a declarator, and brings its name into scope.
    pub fn head(&self, declaring: Declaring, declarator: DeclaratorId) -> Declaring {
        {
            let ast = self.ast.borrow();
            if let (Some(name), _) = ast.declared_name(declarator) {
                let is_typedef = ast[declaring.specifiers]
                    .iter()
                    .any(|specifier| matches!(specifier.kind, SpecifierKind::Storage(Storage::Typedef)));
                self.typedefs.borrow_mut().declare(name, if is_typedef { NameKind::Type } else { NameKind::Variable });
            }
        }
        self.add_declarator(declaring, self.member_declarator(declarator, None, List::default()))
    }

    fn last_declarator(&self, declaring: Declaring) -> InitDeclaratorId {
        *InitDeclaratorId::pool(&mut self.ast.borrow_mut())
            .growing(declaring.declarators)
            .last()
            .expect("a declarator was added")
    }

    pub fn add_attributes(&self, declaring: Declaring, attributes: List<Attribute>) -> Declaring {
        if !attributes.is_empty() {
            let last = self.last_declarator(declaring);
            let earlier = self.ast.borrow()[last].attributes;
            self.ast.borrow_mut().init_declarators[last].attributes = self.join(earlier, attributes);
        }
        declaring
    }

    pub fn tail(
        &self,
        declaring: Declaring,
        asm_label: Option<ExprId>,
        attributes: List<Attribute>,
        value: Option<ExprId>,
    ) -> Declaring {
        let last = self.last_declarator(self.add_attributes(declaring, attributes));
        let declarator = &mut self.ast.borrow_mut().init_declarators[last];
        (declarator.asm_label, declarator.value) = (asm_label.into(), value.into());
        declaring
    }

    pub fn declare(&self, first: Loc, kind: DeclarationKind, last: Loc) -> DeclarationId {
        crate::source::set_focus(last);
        self.node(Declaration { kind, span: Span::new(first, last) })
    }

    pub fn declaration(&self, first: Loc, declaring: Declaring, last: Loc) -> DeclarationId {
        self.declare(
            first,
            DeclarationKind::Plain {
                specifiers: declaring.specifiers,
                declarators: self.finish(declaring.declarators),
            },
            last,
        )
    }

    pub fn open_function(&self, head: Declaring, attributes: List<Attribute>) -> Defining {
        let declarator = self.last_declarator(self.add_attributes(head, attributes));
        self.finish(head.declarators);
        let (ast, mut typedefs) = (self.ast.borrow(), self.typedefs.borrow_mut());
        let scope = typedefs.mark();
        if let Some(function) = ast.innermost_derivation(ast[declarator].declarator) {
            typedefs.reopen(self.parameter_scopes.borrow()[function].clone());
            if let DeclaratorKind::OldFunction { names, .. } = ast[function].kind {
                ast[names].iter().for_each(|name| typedefs.declare(name.name, NameKind::Variable));
            }
        }
        Defining { specifiers: head.specifiers, declarator, scope }
    }

    pub fn function(
        &self,
        first: Loc,
        head: Defining,
        old_parameters: List<DeclarationId>,
        body: StmtId,
        last: Loc,
    ) -> DeclarationId {
        let Defining { specifiers, declarator, scope } = head;
        self.close_scope(
            scope,
            self.declare(first, DeclarationKind::Function { specifiers, declarator, old_parameters, body }, last),
        )
    }

    pub fn add_external(&self, declaration: DeclarationId) {
        self.ast.borrow_mut().externals.push(declaration);
    }
}
