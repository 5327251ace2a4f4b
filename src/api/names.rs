//! Lists of nodes, as options write them. A node's own name may hold a comma, so the model has the last word.

use super::Model;

/// Reads `1` or `true`.
pub fn level(text: &str) -> Option<u8> {
    match text.trim().as_bytes() {
        b"false" | b"FALSE" | b"False" => Some(0),
        b"true" | b"TRUE" | b"True" => Some(1),
        &[digit @ b'0'..=b'9'] => Some(digit - b'0'),
        _ => None,
    }
}

/// Reads `1..2`.
pub fn range(text: &str) -> Option<[u8; 2]> {
    let (low, high) = text.split_once("..")?;
    Some([level(low)?, level(high)?]).filter(|[low, high]| low <= high)
}

/// The entries of `a=1,b=0`, unless the whole of it is about one node.
pub fn entries<'a>(model: Option<&Model>, text: &'a str) -> Vec<&'a str> {
    match text.rsplit_once('=') {
        Some((name, _)) if is_one_name(model, name) => vec![text],
        _ => split_list(text),
    }
}

/// Each list is names between commas, unless the whole of it is a name.
pub fn in_lists<'a>(model: Option<&Model>, lists: &[&'a str]) -> Vec<&'a str> {
    let mut names = Vec::new();
    for &list in lists {
        if !list.is_empty() && is_one_name(model, list) {
            names.push(list);
        } else {
            names.extend(split_list(list).into_iter().filter(|name| !name.is_empty()));
        }
    }
    names
}

/// A comma in parentheses or backticks belongs to its item, as in `a,nand(b, c)`.
fn split_list(list: &str) -> Vec<&str> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    let mut is_quoted = false;
    for (at, c) in list.char_indices() {
        match c {
            '`' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            ',' if depth == 0 => {
                items.push(&list[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    items.push(&list[start..]);
    items
}

fn is_one_name(model: Option<&Model>, text: &str) -> bool {
    !text.contains(',') || model.is_some_and(|model| model.node(text).is_ok())
}
