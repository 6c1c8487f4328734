//! Static data: initializers as bytes and addresses, string literals, and compound literals at file scope.

use std::collections::BTreeMap;
use std::hash::Hasher;
use std::ops::Range;

use super::Lowerer;
use crate::attrs::Meaning;
use crate::attrs::constant::{self, Base};
use crate::attrs::decls::DeclId;
use crate::attrs::initializer::{InitializerId, Source, Write};
use crate::attrs::layout::BitRange;
use crate::attrs::types::{Qualifiers, Type};
use crate::diagnostics::messages as msg;
use crate::ir::{Chunk, Global, GlobalId, GlobalKind, Linkage, Variable};
use crate::source::with_stack;
use crate::syntax::ast::{ExprId, ExprKind};

const PAGE: u64 = 1 << 12;
/// As large as a `const` object may be.
const MOST_COPIED_BYTES: u64 = 1 << 31;

/// An object's contents. Only the pages that were written take memory, so a huge, sparse array costs little.
#[derive(Default)]
pub struct Image {
    pages: BTreeMap<u64, Vec<u8>>,
    /// What only the linker knows, with its size.
    links: BTreeMap<u64, (u64, Chunk)>,
}

impl Image {
    fn bytes_mut(&mut self, offset: u64, len: usize) -> &mut [u8] {
        let (page, start) = (self.pages.entry(offset / PAGE).or_default(), (offset % PAGE) as usize);
        let end = (start + len).min(PAGE as usize);
        if page.len() < end {
            page.resize(end, 0);
        }
        &mut page[start..end]
    }

    fn unlink(&mut self, range: Range<u64>) {
        if self.links.last_key_value().is_some_and(|(start, (size, _))| start + size > range.start) {
            self.links
                .extract_if(range.start.saturating_sub(7)..range.end, |start, (size, _)| start + *size > range.start)
                .for_each(drop);
        }
    }

    fn write(&mut self, mut offset: u64, mut bytes: &[u8]) {
        self.unlink(offset..offset + bytes.len() as u64);
        while !bytes.is_empty() {
            let slot = self.bytes_mut(offset, bytes.len());
            slot.copy_from_slice(bytes.split_off(..slot.len()).expect("the slot is no longer than was asked"));
            offset += slot.len() as u64;
        }
    }

    fn clear(&mut self, range: Range<u64>) {
        self.unlink(range.clone());
        for (page, bytes) in self.pages.range_mut(range.start / PAGE..=range.end / PAGE) {
            let within = |offset: u64| offset.saturating_sub(page * PAGE).min(bytes.len() as u64) as usize;
            let within = within(range.start)..within(range.end);
            bytes[within].fill(0);
        }
    }

    fn place(&mut self, offset: u64, chunk: &Chunk, pointer_size: u64) {
        let size = match chunk {
            Chunk::Bytes(bytes) => return self.write(offset, bytes),
            Chunk::BlockDifference { size, .. } => *size,
            _ => pointer_size,
        };
        self.clear(offset..offset + size);
        self.links.insert(offset, (size, chunk.clone()));
    }

    /// The contents of `range`, with offsets from its start.
    fn chunks(&self, range: Range<u64>) -> Vec<(u64, Chunk)> {
        let (mut chunks, mut from) = (Vec::new(), range.start);
        let links = self.links.range(range.clone()).map(|(&start, (size, chunk))| (start, *size, Some(chunk)));
        for (start, size, link) in links.chain([(range.end, 0, None)]) {
            for (page, bytes) in self.pages.range(from / PAGE..=start.max(from) / PAGE) {
                let (first, past) = (from.max(page * PAGE), start.min(page * PAGE + bytes.len() as u64));
                let Some(bytes) = bytes
                    .get((first - page * PAGE) as usize..past.saturating_sub(page * PAGE) as usize)
                    .filter(|bytes| bytes.iter().any(|&byte| byte != 0))
                else {
                    continue;
                };
                match chunks.last_mut() {
                    Some((offset, Chunk::Bytes(earlier))) if *offset + earlier.len() as u64 == first - range.start => {
                        earlier.extend(bytes)
                    }
                    _ => chunks.push((first - range.start, Chunk::Bytes(bytes.into()))),
                }
            }
            chunks.extend(link.map(|link| (start - range.start, link.clone())));
            from = start + size;
        }
        chunks
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn define_variable(&mut self, decl: DeclId, global: GlobalId) {
        self.describe_global(decl, global);
        let contents =
            self.attrs.decls[decl].initializer.map(|initializer| self.contents(initializer)).unwrap_or_default();
        if let GlobalKind::Variable(variable) = &mut self.module.globals[global].kind {
            variable.contents = Some(contents);
        }
    }

    pub(super) fn contents(&mut self, initializer: InitializerId) -> Vec<(u64, Chunk)> {
        self.image_of(initializer).chunks(0..self.attrs.initializers[initializer].size)
    }

    /// The contents that the writes which `is_constant` picks give, and the other writes.
    pub(super) fn partial_contents(
        &mut self,
        initializer: InitializerId,
        is_constant: impl Fn(&Write) -> bool,
    ) -> (Vec<(u64, Chunk)>, Vec<Write>) {
        let (mut image, initializer) = (Image::default(), &self.attrs.initializers[initializer]);
        let writes = initializer.writes.iter().copied();
        let rest = writes.filter(|write| !is_constant(write) || self.apply(&mut image, write).is_none()).collect();
        (image.chunks(0..initializer.size), rest)
    }

    fn image_of(&mut self, initializer: InitializerId) -> Image {
        let mut image = Image::default();
        for write in &self.attrs.initializers[initializer].writes {
            // Only an initializer whose error has been reported can fail.
            self.apply(&mut image, write);
        }
        image
    }

    fn apply(&mut self, image: &mut Image, write: &Write) -> Option<()> {
        let (attrs, Write { offset, ty, .. }) = (self.attrs, *write);
        let size = self.types.size_of(ty);
        let paste = |image: &mut Image, at: u64, chunks: &[(u64, Chunk)]| {
            image.clear(at..at + size);
            chunks.iter().for_each(|(within, chunk)| image.place(at + within, chunk, attrs.target.pointer_size));
        };
        match (write.source, write.bits) {
            (Source::Zero, None) => image.clear(offset..offset + size),
            (Source::Zero, Some(bits)) => self.write_bits(image, offset, bits, 0),
            (Source::Value(value), Some(bits)) => self.write_bits(image, offset, bits, attrs.int_value_of(value)?),
            (Source::Value(value), None) if self.types.is_aggregate(ty) => {
                match (self.ast[attrs.unwrapped(value)].kind, attrs.meaning_of(attrs.unwrapped(value))) {
                    (ExprKind::Cast(_, operand), Meaning::Field(field)) => {
                        image.clear(offset..offset + size);
                        self.apply(
                            image,
                            &Write {
                                ty: self.types.fields[field].ty,
                                is_reversed: self.types.is_reversed(field),
                                source: Source::Value(operand),
                                ..*write
                            },
                        )?;
                    }
                    _ => {
                        let (source, start) = attrs
                            .constant_source(value)
                            .filter(|&(source, _)| attrs.is_constant_initializer(source))?;
                        if !self.copied_constants.contains_key(&source) {
                            // Constants that each hold two of the one before would soon fill all memory.
                            let is_too_large = size > MOST_COPIED_BYTES;
                            if is_too_large && self.diagnostics.error_count() == 0 {
                                self.diagnostics.report(msg::object_too_large().at(self.ast[value].span.first));
                            }
                            let whole =
                                if is_too_large { Image::default() } else { with_stack(|| self.image_of(source)) };
                            self.copied_constants.insert(source, whole);
                        }
                        paste(image, offset, &self.copied_constants[&source].chunks(start..start + size));
                    }
                }
            }
            (Source::Value(value), None) => {
                self.write_value(image, offset, &attrs.converted_value_of(value)?, write)?
            }
            (Source::String(string), _) => {
                let bytes = attrs.string_of(string)?;
                image.clear(offset..offset + size);
                image.write(offset, &bytes[..bytes.len().min(size as usize)]);
            }
            (Source::Embedded { bytes, first, count }, _) => {
                let bytes = &attrs.names.bytes(bytes)[first as usize..][..count as usize];
                if size == 1 && !self.types.is_bool(ty) {
                    image.write(offset, bytes);
                    return Some(());
                }
                for (index, &byte) in (0..).zip(bytes) {
                    self.write_value(
                        image,
                        offset + index * size,
                        &attrs.convert(constant::Value::Int(byte.into()), Type::INT, ty)?,
                        write,
                    )?;
                }
            }
            (Source::Repeat { stride, count }, _) => match image.chunks(offset..offset + size) {
                chunks if chunks.is_empty() && u64::from(stride) == size => {
                    image.clear(offset..offset + size * (u64::from(count) + 1))
                }
                chunks => {
                    (1..=u64::from(count)).for_each(|copy| paste(image, offset + copy * u64::from(stride), &chunks))
                }
            },
        }
        Some(())
    }

    fn write_bits(&self, image: &mut Image, offset: u64, bits: BitRange, value: i128) {
        for bit in 0..u64::from(bits.width) {
            let position = bit + u64::from(bits.shift);
            let is_big_endian = self.attrs.target.big_endian != bits.is_reversed;
            let index = if is_big_endian { u64::from(bits.unit_size) - 1 - position / 8 } else { position / 8 };
            let byte = &mut image.bytes_mut(offset + index, 1)[0];
            *byte = *byte & !(1 << (position % 8)) | ((value >> bit.min(127)) as u8 & 1) << (position % 8);
        }
    }

    fn write_value(&mut self, image: &mut Image, offset: u64, value: &constant::Value, write: &Write) -> Option<()> {
        let ty = write.ty;
        let size = self.types.size_of(ty.unqualified());
        let link = match *value {
            constant::Value::Address(Base::Decl(decl), addend) => Chunk::Address(self.global_for(decl), addend),
            constant::Value::Address(Base::Literal(literal), addend) => {
                Chunk::Address(self.literal_global(literal), addend)
            }
            constant::Value::Address(Base::Label(label), addend) => {
                Chunk::BlockAddress(self.frame.global?, self.label_block(label), addend)
            }
            constant::Value::LabelDifference(one, other) => Chunk::BlockDifference {
                function: self.frame.global?,
                blocks: [one, other].map(|label| self.label_block(label)),
                size,
            },
            _ => {
                let mut bytes = smallvec::SmallVec::<[u8; 32]>::from_elem(0, size as usize);
                self.attrs.encode(value, ty, &mut bytes)?;
                if write.is_reversed {
                    let numbers = if self.types.is_complex(ty) { 2 } else { 1 };
                    bytes.chunks_mut(size as usize / numbers).for_each(<[u8]>::reverse);
                }
                image.write(offset, &bytes);
                return Some(());
            }
        };
        image.place(offset, &link, self.attrs.target.pointer_size);
        Some(())
    }

    /// Adds data that has no name in the source.
    pub(super) fn anonymous_data(
        &mut self,
        stem: String,
        size: u64,
        align: u64,
        contents: Vec<(u64, Chunk)>,
        is_constant: bool,
    ) -> GlobalId {
        let variable = Variable {
            size,
            ty: None,
            contents: Some(contents),
            is_constant,
            is_mergeable: is_constant,
            is_unsanitized: false,
            tls_model: None,
        };
        self.add_global(Global {
            align: Some(align),
            ..Global::new(self.unique_name(stem), GlobalKind::Variable(variable), Linkage::Private)
        })
    }

    /// Strings are named by their contents, so that adding one renames no other.
    pub(super) fn string_global(&mut self, bytes: &'a [u8], align: u64) -> GlobalId {
        if let Some(&global) = self.strings.get(bytes) {
            let known = &mut self.module.globals[global].align;
            *known = (*known).max(Some(align));
            return global;
        }
        let mut hasher = rustc_hash::FxHasher::default();
        hasher.write(bytes);
        let global = self.anonymous_data(
            format!(".str.{:x}", hasher.finish() as u32),
            bytes.len() as u64,
            align,
            vec![(0, Chunk::Bytes(bytes.into()))],
            true,
        );
        self.strings.insert(bytes, global);
        global
    }

    /// The object of a string literal, or of a compound literal with static storage.
    pub(super) fn literal_global(&mut self, literal: ExprId) -> GlobalId {
        let (attrs, ty) = (self.attrs, self.attrs.type_of(literal));
        match attrs.meaning_of(literal) {
            Meaning::String(index) => self.string_global(&attrs.strings[index as usize], self.types.align_of(ty)),
            _ if let Some(&global) = self.literals.get(&literal) => global,
            Meaning::Literal { initializer, .. } => {
                let contents = with_stack(|| self.contents(initializer));
                let global = self.anonymous_data(
                    ".literal".into(),
                    attrs.initializers[initializer].size,
                    self.types.align_of(ty),
                    contents,
                    ty.is(Qualifiers::CONST),
                );
                self.literals.insert(literal, global);
                global
            }
            _ => unreachable!("only literals are objects without a declaration"),
        }
    }
}
