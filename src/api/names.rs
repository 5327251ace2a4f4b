//! Lists of nodes, as options write them. A node's own name may hold a comma, so the model has the last word.

use super::{Error, Model};
use crate::diagnostics::quoted;

/// Reads `a=1`.
pub fn assignment(text: &str) -> Result<(String, u8), &'static str> {
    const HINT: &str = "write it as NAME=0 or NAME=1, or with a higher level up to 9";
    let (name, value) = text.rsplit_once('=').ok_or(HINT)?;
    let level = match value.trim().as_bytes() {
        b"false" => 0,
        b"true" => 1,
        &[digit @ b'0'..=b'9'] => digit - b'0',
        _ => return Err(HINT),
    };
    Ok((name.to_owned(), level))
}

/// Reads `a=1,b=0`, unless the whole of it sets one node.
pub fn assignments(model: Option<&Model>, text: &str) -> Result<Vec<(String, u8)>, Error> {
    if let Ok((name, value)) = assignment(text)
        && is_one_name(model, &name)
    {
        return Ok(vec![(name, value)]);
    }
    let read =
        |item| assignment(item).map_err(|hint| Error::usage(format!("{} gives no node a value", quoted(item)), hint));
    text.split(',').map(read).collect()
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
