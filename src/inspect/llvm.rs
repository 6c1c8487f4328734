//! `--emit=llvm --function=NAME`: one definition out of a module's text.

/// The function's lines, with the attribute groups that they name.
pub fn definition(module: &str, symbol: &str) -> Option<String> {
    let escaped = |byte: u8| match byte {
        b' '..=b'~' if byte != b'"' && byte != b'\\' => char::from(byte).to_string(),
        _ => format!("\\{byte:02X}"),
    };
    let spellings = [format!("@{symbol}("), format!("@\"{}\"(", symbol.bytes().map(escaped).collect::<String>())];
    let starts = |line: &str| line.starts_with("define ") && spellings.iter().any(|name| line.contains(name));
    let lines: Vec<_> = module.lines().skip_while(|line| !starts(line)).take_while(|&line| line != "}").collect();
    let groups: rustc_hash::FxHashSet<_> =
        lines.iter().flat_map(|line| line.split([' ', ','])).filter(|word| word.starts_with('#')).collect();
    let is_named = |line: &&str| {
        line.starts_with("attributes ") && line.split(' ').nth(1).is_some_and(|group| groups.contains(group))
    };
    let attributes: String = module.lines().filter(is_named).map(|line| format!("\n{line}")).collect();
    (!lines.is_empty()).then(|| format!("{}\n}}\n{attributes}\n", lines.join("\n")))
}
