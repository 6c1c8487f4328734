//! A variable's contents as an LLVM constant.

use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum};

use super::Emitter;
use crate::backend::llvm::raw;
use crate::ir::{BlockId, Chunk, GlobalId, Ty, Variable};

/// Zeros up to this many join the bytes around them.
const MOST_SPELLED_ZEROS: u64 = 256;

/// One field of the packed structure that holds a variable.
enum Field<'v> {
    Zeros(u64),
    Bytes(Vec<u8>),
    Link(&'v Chunk, Ty),
}

impl<'c> Emitter<'c, '_> {
    fn fields<'v>(&self, variable: &'v Variable) -> Vec<Field<'v>> {
        let (mut fields, mut end) = (Vec::new(), 0);
        let chunks = variable.contents.iter().flatten().map(|(offset, chunk)| (*offset, Some(chunk)));
        for (offset, chunk) in chunks.chain([(variable.size, None)]) {
            let gap = offset.saturating_sub(end);
            match fields.last_mut() {
                _ if gap == 0 => {}
                Some(Field::Bytes(bytes)) if gap <= MOST_SPELLED_ZEROS => bytes.resize(bytes.len() + gap as usize, 0),
                _ => fields.push(Field::Zeros(gap)),
            }
            let size = match (chunk, fields.last_mut()) {
                (None, _) => 0,
                (Some(Chunk::Bytes(more)), last) => {
                    if let Some(Field::Bytes(bytes)) = last {
                        bytes.extend(more)
                    } else {
                        fields.push(Field::Bytes(more.clone()))
                    }
                    more.len() as u64
                }
                (Some(link @ Chunk::BlockDifference { size, .. }), _) => {
                    fields.push(Field::Link(link, Ty::int(*size as u32 * 8)));
                    *size
                }
                (Some(link), _) => {
                    fields.push(Field::Link(link, Ty::POINTER));
                    self.job.target.pointer_size
                }
            };
            end = offset + size;
        }
        fields
    }

    /// A number or a null pointer keeps its own type, which the optimizer does best with.
    fn scalar(&self, variable: &Variable, fields: &[Field]) -> Option<BasicValueEnum<'c>> {
        let ty = variable.ty.filter(|ty| {
            ty.bits() <= 128
                && (*ty == Ty::POINTER || u64::from(ty.bits()) == variable.size * 8)
                && variable.size.is_power_of_two()
        })?;
        match fields {
            [Field::Zeros(_)] => Some(self.ty(ty).const_zero()),
            [Field::Bytes(bytes)] if ty != Ty::POINTER => {
                let append = |bits: i128, byte: &u8| bits << 8 | i128::from(*byte);
                Some(self.bits(
                    ty,
                    if self.job.target.big_endian {
                        bytes.iter().fold(0, append)
                    } else {
                        bytes.iter().rev().fold(0, append)
                    },
                ))
            }
            _ => None,
        }
    }

    pub(super) fn contents_type(&self, variable: &Variable) -> BasicTypeEnum<'c> {
        let fields = self.fields(variable);
        let types = fields.iter().map(|field| match field {
            Field::Zeros(size) => raw::bytes_type(self.context, *size),
            Field::Bytes(bytes) => raw::bytes_type(self.context, bytes.len() as u64),
            Field::Link(_, ty) => self.ty(*ty),
        });
        match (self.scalar(variable, &fields), &types.collect::<Vec<_>>()[..]) {
            (Some(scalar), _) => scalar.get_type(),
            (None, [only]) => *only,
            (None, types) => self.context.struct_type(types, true).into(),
        }
    }

    pub(super) fn contents(&mut self, variable: &Variable) -> BasicValueEnum<'c> {
        let fields = self.fields(variable);
        if let Some(scalar) = self.scalar(variable, &fields) {
            return scalar;
        }
        let values = fields.iter().map(|field| match field {
            Field::Zeros(size) => raw::bytes_type(self.context, *size).const_zero(),
            Field::Bytes(bytes) => self.context.const_string(bytes, false).into(),
            Field::Link(link, ty) => self.linked(link, *ty),
        });
        match &values.collect::<Vec<_>>()[..] {
            [only] => *only,
            values => self.context.const_struct(values, true).into(),
        }
    }

    fn block_address(&mut self, function: GlobalId, block: BlockId) -> BasicValueEnum<'c> {
        raw::block_address(self.global(function), self.addressed_blocks[&(function, block)])
    }

    fn linked(&mut self, link: &Chunk, ty: Ty) -> BasicValueEnum<'c> {
        match *link {
            Chunk::Address(global, addend) => {
                raw::displaced(self.context, self.global(global).as_basic_value_enum(), addend)
            }
            Chunk::BlockAddress(function, block, addend) => {
                raw::displaced(self.context, self.block_address(function, block), addend)
            }
            Chunk::BlockDifference { function, blocks, .. } => {
                let address = self.ty(self.job.target.address_ty()).into_int_type();
                let [one, other] =
                    blocks.map(|block| self.block_address(function, block).into_pointer_value().const_to_int(address));
                one.const_sub(other).const_truncate_or_bit_cast(self.ty(ty).into_int_type()).into()
            }
            Chunk::Bytes(_) => unreachable!("bytes are no link"),
        }
    }
}
