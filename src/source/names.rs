//! Interned spellings: identifiers, numbers and literals are compared and stored as one `u32`.

use std::borrow::Cow;
use std::hash::Hasher;

use cranelift_entity::entity_impl;
use hashbrown::HashTable;

/// An interned spelling. Ids are dense, so they index side tables.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);
entity_impl!(Symbol, "symbol");

impl Symbol {
    /// The empty spelling.
    pub const EMPTY: Symbol = Symbol(0);
}

#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    len: u32,
    hash: u32,
}

const RECENT_BITS: u32 = 10;

/// The interner. Spellings are bytes, because string literals need not be UTF-8.
pub struct Names {
    text: Vec<u8>,
    entries: Vec<Entry>,
    table: HashTable<Symbol>,
    /// Short words that were met lately, padded with zeros, each at the place that its bytes choose.
    recent: Vec<([u64; 2], Symbol)>,
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Names {
            text: Vec::with_capacity(1 << 16),
            entries: Vec::with_capacity(1 << 12),
            table: HashTable::with_capacity(1 << 12),
            recent: vec![([0; 2], Symbol::EMPTY); 1 << RECENT_BITS],
        };
        names.intern(b"");
        names
    }
}

fn short_hash(bytes: &[u8]) -> u32 {
    let mut hasher = rustc_hash::FxHasher::default();
    hasher.write(bytes);
    hasher.finish() as u32
}

/// The table takes its control bits from the top of a hash and its index from the bottom.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Names {
    pub fn intern(&mut self, bytes: &[u8]) -> Symbol {
        let hash = short_hash(bytes);
        if let Some(&symbol) = self.table.find(spread(hash), |&symbol| self.bytes(symbol) == bytes) {
            return symbol;
        }
        let symbol = Symbol(self.entries.len() as u32);
        self.entries.push(Entry { start: self.text.len() as u32, len: bytes.len() as u32, hash });
        self.text.extend_from_slice(bytes);
        self.table.insert_unique(spread(hash), symbol, |symbol| spread(self.entries[symbol.0 as usize].hash));
        symbol
    }

    /// Interns the first `len` bytes of `text`, of which none is zero. Reading past them spares a branch on the length.
    #[inline]
    pub fn intern_word(&mut self, text: &[u8], len: usize) -> Symbol {
        let Some(window) = text.first_chunk().filter(|_| (1..=16).contains(&len)) else {
            return self.intern(&text[..len]);
        };
        let padded = u128::from_le_bytes(*window) & (u128::MAX >> (128 - 8 * len));
        let key = [padded as u64, (padded >> 64) as u64];
        let place =
            ((key[0] ^ key[1].rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT_BITS)) as usize;
        if self.recent[place].0 != key {
            self.recent[place] = (key, self.intern(&text[..len]));
        }
        self.recent[place].1
    }

    /// The symbol for `name`, if anything was spelled so.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        let bytes = name.as_bytes();
        self.table.find(spread(short_hash(bytes)), |&symbol| self.bytes(symbol) == bytes).copied()
    }

    #[inline]
    pub fn bytes(&self, symbol: Symbol) -> &[u8] {
        let entry = self.entries[symbol.0 as usize];
        &self.text[entry.start as usize..][..entry.len as usize]
    }

    /// The spelling as text. Identifiers and numbers are always valid UTF-8.
    pub fn text(&self, symbol: Symbol) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes(symbol))
    }
}
