//! XML as a flat list of elements, without namespace prefixes. Entities that a
//! document declares are never expanded, and nothing outside it is read.

use std::fmt::Display;

use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::Fault;
use super::draft::Draft;
use super::snippet::Snippet;
use super::unread::Unread;
use crate::diagnostics::{printable, quoted};
use crate::ir::Level;
use crate::limits;

/// A level of a formula is one element, and the frame around it a few more.
const DEEPEST: usize = limits::EXPRESSION_DEPTH + 16;

/// The check for repeated attributes is quadratic, so longer tags go without it.
const LONGEST_CHECKED_TAG: usize = 4096;

/// Stands in an element's text where MathML has a `<sep/>`.
pub const PART_SEPARATOR: char = '\u{1f}';

pub struct Element<'a> {
    pub name: &'a str,
    /// The opening tag.
    pub tag: Snippet<'a>,
    pub text: String,
    attributes: Vec<(String, String)>,
    /// The number of elements in its tree, itself included.
    size: usize,
}

/// An element followed by its descendants, in the order of the document. For `<a><b><c/></b><d/></a>` that is
/// `a`, `b`, `c`, `d` with sizes 4, 2, 1, 1: an element's index plus its size is the index of its next sibling.
#[derive(Clone, Copy)]
pub struct Tree<'a> {
    pub elements: &'a [Element<'a>],
}

impl<'a> Tree<'a> {
    pub fn root(self) -> &'a Element<'a> {
        &self.elements[0]
    }

    /// The root's opening tag, which is where an error about the tree points.
    pub fn tag(self) -> Snippet<'a> {
        self.root().tag
    }

    pub fn size(self) -> usize {
        self.elements.len()
    }

    /// The tree of the element at `index`.
    pub fn subtree(self, index: usize) -> Self {
        Self { elements: &self.elements[index..index + self.elements[index].size] }
    }

    /// The indices of the children of the element at `parent`.
    pub fn child_indices(self, parent: usize) -> impl Iterator<Item = usize> {
        let end = parent + self.elements[parent].size;
        let if_inside = move |index: usize| if index < end { Some(index) } else { None };
        std::iter::successors(if_inside(parent + 1), move |&child| if_inside(child + self.elements[child].size))
    }

    pub fn children(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.child_indices(0).map(move |index| self.subtree(index)).filter(move |child| child.root().name == name)
    }

    pub fn child(self, name: &'static str) -> Option<Self> {
        self.children(name).next()
    }

    /// The `item` children of every `list` child.
    pub fn listed(self, list: &'static str, item: &'static str) -> impl Iterator<Item = Self> {
        self.children(list).flat_map(move |list| list.children(item))
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.root().attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim())
    }

    /// An attribute that can serve as a name.
    pub fn usable(self, attribute: &str) -> Option<&'a str> {
        let value = self.attribute(attribute)?;
        if value.is_empty() || value.contains(char::is_control) { None } else { Some(value) }
    }

    pub fn required(self, attribute: &str, draft: &Draft) -> Result<&'a str, Fault> {
        self.usable(attribute).ok_or_else(|| {
            let message = format!("this {} has no usable `{attribute}`", quoted(self.root().name));
            draft.fault(self.tag(), message, "the format requires it")
        })
    }

    pub fn is_true(self, attribute: &str) -> bool {
        self.attribute(attribute).is_some_and(|value| value == "1" || value.eq_ignore_ascii_case("true"))
    }

    /// `None` if there is no such attribute.
    pub fn level(self, attribute: &str, draft: &Draft) -> Result<Option<Level>, Fault> {
        let Some(text) = self.attribute(attribute) else { return Ok(None) };
        if let Ok(number) = text.parse::<f64>()
            && number.fract() == 0.0
            && let Some(level) = Level::new(number as i64)
        {
            return Ok(Some(level));
        }
        let message = format!("`{attribute}` is {}, which is not a level that banc reads", quoted(text));
        Err(draft.fault(self.tag(), message, "levels are whole numbers from 0 to 9"))
    }

    pub fn required_level(self, attribute: &str, draft: &Draft) -> Result<Level, Fault> {
        self.required(attribute, draft)?;
        Ok(self.level(attribute, draft)?.unwrap_or_default())
    }
}

/// Hands the root element to `read_document`, unless it is that of a format which banc does not read.
pub fn read(
    text: Snippet,
    draft: &mut Draft,
    read_document: fn(Tree, &mut Draft) -> Result<(), Fault>,
) -> Result<(), Fault> {
    parse(text, draft).and_then(|elements| {
        let Some(root) = elements.first() else { return Ok(()) };
        if let Some(unread) = Unread::of_xml(root.name) {
            return Err(Box::new(unread.error(draft.span(root.tag))));
        }
        read_document(Tree { elements: &elements }, draft)
    })
}

/// The name of the root element, if the text is sound up to there.
pub fn root_name(text: &str) -> Option<&str> {
    let mut reader = Reader::from_str(text);
    loop {
        let start = reader.buffer_position();
        match reader.read_event().ok()? {
            Event::Start(_) | Event::Empty(_) => {
                return Some(local_name(snippet(Snippet::whole(text), start, reader.buffer_position()).text));
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn parse<'a>(text: Snippet<'a>, draft: &Draft) -> Result<Vec<Element<'a>>, Fault> {
    let mut reader = Reader::from_str(text.text);
    reader.config_mut().expand_empty_elements = true;
    let mut list = ElementList { elements: Vec::new(), open: Vec::new(), draft };
    loop {
        let start = reader.buffer_position();
        let event = match reader.read_event() {
            Ok(event) => event,
            Err(error) => {
                let place = snippet(text, reader.error_position(), reader.error_position());
                return Err(malformed(place, error, draft));
            }
        };
        let place = snippet(text, start, reader.buffer_position());
        match event {
            Event::Start(tag) => list.open(&tag, place)?,
            Event::End(_) => list.close(),
            Event::Text(content) if list.wants_text() => list.add_text(&content.xml10_content()),
            Event::CData(content) if list.wants_text() => list.add_text(&content.xml10_content()),
            Event::GeneralRef(reference) if list.wants_text() => list.add_reference(&reference, place)?,
            Event::Eof => return list.finish(),
            _ => {}
        }
    }
}

/// In a faulty document, the reader's offsets may fall inside a character.
fn snippet(document: Snippet, start: u64, end: u64) -> Snippet {
    let start = document.text.floor_char_boundary(start.min(end) as usize);
    let end = document.text.floor_char_boundary(end as usize);
    document.before(end).after(start)
}

fn malformed(place: Snippet, cause: impl Display, draft: &Draft) -> Fault {
    const LONGEST_CAUSE: usize = 200;
    let cause: String = printable(&cause.to_string()).take(LONGEST_CAUSE).collect();
    let hint = "the file may be cut short or edited by hand; export it again";
    draft.fault(place, format!("the XML is not well formed: {cause}"), hint)
}

/// The elements read so far.
struct ElementList<'a, 'd> {
    elements: Vec<Element<'a>>,
    /// The indices of those that are not yet closed, the innermost last.
    open: Vec<usize>,
    draft: &'d Draft,
}

impl<'a> ElementList<'a, '_> {
    fn open(&mut self, start: &BytesStart, tag: Snippet<'a>) -> Result<(), Fault> {
        if self.open.is_empty() && !self.elements.is_empty() {
            return Err(malformed(tag, "there is a second root element", self.draft));
        }
        if self.open.len() > DEEPEST {
            let message = "this is nested past the limit of 100,000 levels deep";
            return Err(self.draft.fault(tag, message, "flatten the rule"));
        }
        self.draft.check_watch()?;
        let attributes = read_attributes(start, tag).map_err(|error| malformed(tag, error, self.draft))?;
        if self.wants_text() && local_name(tag.text) == "sep" {
            self.add_text(&PART_SEPARATOR.to_string());
        }
        self.open.push(self.elements.len());
        self.elements.push(Element { name: local_name(tag.text), tag, text: String::new(), attributes, size: 1 });
        Ok(())
    }

    fn close(&mut self) {
        if let Some(index) = self.open.pop() {
            self.elements[index].size = self.elements.len() - index;
        }
    }

    /// Only MathML's names and numbers have text that matters.
    fn wants_text(&self) -> bool {
        self.open.last().is_some_and(|&index| matches!(self.elements[index].name, "ci" | "cn"))
    }

    fn add_text(&mut self, text: &str) {
        if let Some(&index) = self.open.last() {
            self.elements[index].text.push_str(text);
        }
    }

    /// Takes a character given by its number, as in `&#65;`.
    fn add_reference(&mut self, reference: &BytesRef, place: Snippet) -> Result<(), Fault> {
        let Ok(Some(character)) = reference.resolve_char_ref() else {
            let message = format!("the entity {} is not read", quoted(place.text));
            return Err(self.draft.fault(place, message, "write its value in its place"));
        };
        self.add_text(&character.to_string());
        Ok(())
    }

    fn finish(self) -> Result<Vec<Element<'a>>, Fault> {
        if let Some(&index) = self.open.last() {
            return Err(malformed(self.elements[index].tag, "this element is never closed", self.draft));
        }
        Ok(self.elements)
    }
}

/// `input` for `<qual:input id="a"/>`.
fn local_name(tag: &str) -> &str {
    let inside = tag.trim_start_matches('<');
    let end = inside.find(|c: char| c.is_whitespace() || c == '>' || c == '/').unwrap_or(inside.len());
    let name = &inside[..end];
    name.rsplit(':').next().unwrap_or(name)
}

fn read_attributes(start: &BytesStart, tag: Snippet) -> Result<Vec<(String, String)>, quick_xml::Error> {
    let mut attributes = Vec::new();
    for attribute in start.attributes().with_checks(tag.text.len() < LONGEST_CHECKED_TAG) {
        let attribute = attribute?;
        let key: &str = attribute.key.local_name().into_inner();
        if attribute.key.as_namespace_binding().is_some() {
            continue;
        }
        match attribute.normalized_value(XmlVersion::Implicit1_0) {
            Ok(value) => attributes.push((key.to_owned(), value.into_owned())),
            // A label with an unknown entity is no reason to refuse a model.
            Err(_) if key == "name" => {}
            Err(error) => return Err(error),
        }
    }
    Ok(attributes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::FileId;
    use crate::watch::Watch;

    fn parsed(text: &str) -> Result<Vec<Element<'_>>, String> {
        parse(Snippet::whole(text), &Draft::new(FileId::default(), "test", &Watch::default()))
            .map_err(|fault| fault.message.to_string())
    }

    #[test]
    fn children_are_found_by_skipping_subtrees() {
        let elements = parsed(r#"<a><q:b q:id=" x "><c/></q:b><d/></a>"#).unwrap();
        let tree = Tree { elements: &elements };
        assert_eq!(tree.child_indices(0).collect::<Vec<_>>(), [1, 3]);
        assert_eq!(tree.child_indices(1).collect::<Vec<_>>(), [2]);
        assert_eq!(tree.child("b").unwrap().attribute("id"), Some("x"));
    }

    #[test]
    fn entities_matter_only_in_names_and_numbers() {
        assert_eq!(parsed("<ci>a&#66;<![CDATA[c]]></ci>").unwrap()[0].text, "aBc");
        assert_eq!(parsed(r#"<p name="&x;">&x;</p>"#).unwrap()[0].text, "");
        assert_eq!(parsed("<ci>&x;</ci>").err().unwrap(), "the entity `&x;` is not read");
    }

    #[test]
    fn a_document_has_one_root() {
        assert_eq!(parsed("<a/><b/>").err().unwrap(), "the XML is not well formed: there is a second root element");
    }
}
