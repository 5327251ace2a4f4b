//! The standard library, embedded so that an installed binary needs no other file.

/// The name under `std::` and the source of each file.
pub const STANDARD_LIBRARY: [(&str, &str); 8] = [
    ("logic", include_str!("../../stdlib/logic.ban")),
    ("levels", include_str!("../../stdlib/levels.ban")),
    ("timing", include_str!("../../stdlib/timing.ban")),
    ("motifs", include_str!("../../stdlib/motifs.ban")),
    ("cycles", include_str!("../../stdlib/cycles.ban")),
    ("automata", include_str!("../../stdlib/automata.ban")),
    ("tissues", include_str!("../../stdlib/tissues.ban")),
    ("networks", include_str!("../../stdlib/networks.ban")),
];

/// The library that defines `item`, for a hint.
pub fn standard_library_with(item: &str) -> Option<&'static str> {
    let (library, _) = STANDARD_LIBRARY.iter().find(|(_, text)| public_items(text).any(|name| name == item))?;
    Some(library)
}

/// The third word of each line such as `pub module Delay<N>(signal) {`.
fn public_items(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| line.starts_with("pub ")).filter_map(|line| line.split([' ', '<', '(']).nth(2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_are_found_but_their_members_are_not() {
        assert_eq!(standard_library_with("Delay"), Some("timing"));
        assert_eq!(standard_library_with("nor"), Some("logic"));
        assert_eq!(standard_library_with("out"), None);
    }
}
