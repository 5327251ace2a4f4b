//! The standard library, embedded so that an installed binary needs no other file.

/// The name under `std::` and the source of each file.
pub const STANDARD_LIBRARY: [(&str, &str); 5] = [
    ("logic", include_str!("../../stdlib/logic.ban")),
    ("timing", include_str!("../../stdlib/timing.ban")),
    ("motifs", include_str!("../../stdlib/motifs.ban")),
    ("cycles", include_str!("../../stdlib/cycles.ban")),
    ("automata", include_str!("../../stdlib/automata.ban")),
];

/// The library that defines `item`, for a hint.
pub fn standard_library_with(item: &str) -> Option<&'static str> {
    let defines = |line: &str| line.starts_with("pub ") && line.split([' ', '<', '(']).nth(2) == Some(item);
    STANDARD_LIBRARY.iter().find(|(_, text)| text.lines().any(defines)).map(|&(library, _)| library)
}
