//! The IR as text.

use std::fmt::{self, Display, Formatter};

use super::*;

fn joined<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn lowercase(item: impl fmt::Debug) -> String {
    format!("{item:?}").to_lowercase()
}

impl Display for Module {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.globals.keys().try_for_each(|id| self.print_global(id, f))
    }
}

impl Module {
    /// One global as text, with its body or contents.
    pub fn global_text(&self, id: GlobalId) -> String {
        let mut text = String::new();
        self.print_global(id, &mut text).expect("writing to a string cannot fail");
        text
    }

    fn print_global(&self, id: GlobalId, f: &mut dyn fmt::Write) -> fmt::Result {
        let global = &self.globals[id];
        let linkage = if global.linkage == Linkage::External { String::new() } else { lowercase(global.linkage) + " " };
        let name = |id: &GlobalId| &self.globals[*id].name;
        match &global.kind {
            GlobalKind::Removed => {}
            GlobalKind::Alias(aliased) => writeln!(f, "{linkage}alias @{} = @{}", global.name, name(aliased))?,
            GlobalKind::Indirect { resolver } => {
                writeln!(f, "{linkage}ifunc @{} = @{}()", global.name, name(resolver))?
            }
            GlobalKind::Variable(variable) => {
                write!(
                    f,
                    "{linkage}{} @{}, size {}",
                    if variable.is_constant { "constant" } else { "variable" },
                    global.name,
                    variable.size
                )?;
                let chunks = variable.contents.iter().flatten().map(|(offset, chunk)| match chunk {
                    Chunk::Bytes(bytes) => format!("{offset}: \"{}\"", bytes.escape_ascii()),
                    Chunk::Address(target, addend) => format!("{offset}: @{}{addend:+}", name(target)),
                    Chunk::BlockAddress(function, block, addend) => {
                        format!("{offset}: @{}.{block}{addend:+}", name(function))
                    }
                    Chunk::BlockDifference { function, blocks: [one, other], .. } => {
                        format!("{offset}: @{}.({one} - {other})", name(function))
                    }
                });
                if global.is_defined() { writeln!(f, " = {{{}}}", joined(chunks))? } else { writeln!(f)? }
            }
            GlobalKind::Function(routine) => {
                let signature = &self.signatures[routine.signature];
                let parameters =
                    signature.parameters.iter().enumerate().map(|(index, (ty, _))| format!("{ty} %{index}"));
                write!(
                    f,
                    "{linkage}function @{}({})",
                    global.name,
                    joined(parameters.chain(signature.fixed.map(|_| "...".into())))
                )?;
                if !signature.results.is_empty() {
                    write!(f, " -> {}", joined(signature.results.iter().map(|(ty, _)| ty)))?;
                }
                routine
                    .body
                    .as_ref()
                    .map_or(Ok(()), |function| write!(f, " {{\n{}}}", Printer { module: self, function }))?;
                writeln!(f)?;
            }
        }
        Ok(())
    }
}

/// Prints a function's body, whole or in parts.
pub struct Printer<'a> {
    pub module: &'a Module,
    pub function: &'a Function,
}

impl Display for Printer<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for (id, local) in &self.function.locals {
            let contents = local.ty.map_or(format!("{} bytes", local.size), |ty| ty.to_string());
            writeln!(f, "  local {}: {contents}, align {}", self.value(Value::Local(id)), local.align)?;
        }
        for &block in &self.function.layout {
            writeln!(f, "{block}:")?;
            for inst in self.function.insts_of(block).iter().filter(|inst| !matches!(inst.op, Op::Nop)) {
                writeln!(f, "  {}", self.inst(inst))?;
            }
        }
        Ok(())
    }
}

impl Printer<'_> {
    /// One line, with no indentation or line end.
    pub fn inst(&self, inst: &Inst) -> String {
        let results = joined(inst.results().map(|temp| format!("{temp}: {}", self.function.temps[temp])));
        let (mut operands, mut targets) = (Vec::new(), Vec::new());
        inst.op.for_each_operand(|operand| operands.push(self.value(operand)));
        inst.op.for_each_successor(|target| targets.push(target));
        let (equals, arrow) =
            (if results.is_empty() { "" } else { " = " }, if targets.is_empty() { "" } else { " -> " });
        let operation = format!("{} {}", self.operation(&inst.op), joined(operands));
        format!("{results}{equals}{}{arrow}{}", operation.trim_end(), joined(targets))
    }

    pub fn value(&self, value: Value) -> String {
        match value {
            Value::Temp(temp) => temp.to_string(),
            Value::Int { value, .. } => value.to_string(),
            Value::Null => "null".into(),
            Value::Global(global) => format!("@{}", self.module.globals[global].name),
            Value::Local(local) => {
                self.function.locals[local].name.as_ref().map_or(local.to_string(), |name| format!("{local}.{name}"))
            }
            Value::Constant(constant) => match &self.function.constants[constant] {
                Constant::Bits(ty, bits) if ty.is_float() => format!("{ty}({bits:#x})"),
                Constant::Bits(_, value) => value.to_string(),
                Constant::Zero(_) => "zero".into(),
                Constant::Undefined(_) => "undefined".into(),
                Constant::Vector(_, lanes) => format!("<{}>", joined(lanes.iter().map(|&lane| self.value(lane)))),
                Constant::Block(block) => format!("&{block}"),
            },
        }
    }

    /// The operation with whatever it has besides operands and successors.
    fn operation(&self, op: &Op) -> String {
        let manner = |access: &Access| {
            format!(
                "{}{}",
                if access.volatile { " volatile" } else { "" },
                access.order.map_or(String::new(), |order| format!(" {}", lowercase(order)))
            )
        };
        let sign = |signed: &bool| if *signed { " signed" } else { "" };
        match op {
            Op::Load { access, .. } => format!("load{}", manner(access)),
            Op::Store { access, .. } => format!("store{}", manner(access)),
            Op::Binary { op, promise, .. } => lowercase(op) + ["", " nsw", " exact"][*promise as usize],
            Op::Compare { relation, signed, .. } => {
                let symbol = ["false", "==", ">", ">=", "<", "<=", "<>", "ordered", "unordered"]
                    .get(usize::from(relation.bits()))
                    .map(|symbol| symbol.to_string());
                format!(
                    "compare {}{}",
                    symbol.unwrap_or_else(|| if *relation == Relation::NOT_EQUAL {
                        "!=".into()
                    } else {
                        lowercase(relation)
                    }),
                    sign(signed)
                )
            }
            Op::Cast(Cast::Convert { signed }, _) => format!("convert{}", sign(signed)),
            Op::Offset { scale, in_bounds, .. } => {
                format!("offset{} *{scale}", if *in_bounds { " inbounds" } else { "" })
            }
            Op::Shuffle(shuffle) => format!("shuffle {:?}", shuffle.2),
            Op::Transfer(transfer) => (if self.function.type_of(transfer.from.0) != Ty::POINTER {
                "fill"
            } else if transfer.may_overlap {
                "move"
            } else {
                "copy"
            })
            .into(),
            Op::Update { op, access, .. } => format!("atomic {}{}", lowercase(op), manner(access)),
            Op::CompareExchange(exchange) => format!("compare_exchange{}", manner(&exchange.access)),
            Op::Fence { order, .. } => format!("fence {}", lowercase(order)),
            Op::Lifetime { local, starts } => {
                format!("{} {}", if *starts { "begin" } else { "end" }, self.value(Value::Local(*local)))
            }
            Op::Require(needed) => format!("require {}", needed.features.join(", ")),
            Op::Intrinsic(call) => call.name.to_string(),
            Op::Assembly(assembly) => {
                format!("asm \"{}\" \"{}\"", assembly.template.escape_ascii(), assembly.constraints)
            }
            Op::Switch(switch) => format!("switch [{}]", joined(switch.cases.iter().map(|(value, _)| value))),
            Op::Call(call) => (if call.must_be_tail { "tail call" } else { "call" }).into(),
            Op::Describe { variable, .. } => format!("describe #{variable}"),
            Op::Nop => "nop".into(),
            Op::Negate(_) => "negate".into(),
            Op::Cast(Cast::Reinterpret, _) => "reinterpret".into(),
            Op::Select { .. } => "select".into(),
            Op::Extract { .. } => "extract".into(),
            Op::Insert { .. } => "insert".into(),
            Op::Allocate { .. } => "allocate".into(),
            Op::Landing => "landing".into(),
            Op::Jump(_) | Op::ComputedJump(..) => "jump".into(),
            Op::Branch { .. } => "branch".into(),
            Op::Return { .. } => "return".into(),
            Op::Resume(_) => "resume".into(),
            Op::Unreachable => "unreachable".into(),
        }
    }
}
