//! Between byte offsets and the editor's positions, whose columns count UTF-16 code units.

use lsp_types::Position;

use crate::diagnostics::Source;

/// A position past the end of its line is the end of the line.
pub fn offset_of(source: &Source, position: Position) -> usize {
    let line = source.line_range(position.line as usize);
    let text = source.text[line.clone()].trim_end_matches(['\n', '\r']);
    let mut units = 0;
    for (offset, character) in text.char_indices() {
        units += character.len_utf16();
        if units > position.character as usize {
            return line.start + offset;
        }
    }
    line.start + text.len()
}

pub fn position_of(source: &Source, offset: usize) -> Position {
    let line = source.line_of(offset);
    let before = &source.text[source.line_range(line).start..source.text.floor_char_boundary(offset)];
    let column = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
    Position::new(line as u32, column as u32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::Sources;

    #[test]
    fn columns_count_code_units_and_end_with_the_line() {
        let mut sources = Sources::default();
        let file = sources.add("", None, "a\r\n😀b\r\n");
        let source = &sources[file];
        let offsets = [0, 1, 2, 3, 99].map(|column| offset_of(source, Position::new(1, column)));
        assert_eq!(offsets, [3, 3, 7, 8, 8]);
        assert_eq!(offset_of(source, Position::new(9, 0)), 10);
        assert_eq!(position_of(source, 7), Position::new(1, 2));
    }
}
