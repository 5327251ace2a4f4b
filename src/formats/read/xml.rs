//! XML as a flat list of elements, without namespace prefixes. Entities that a
//! document declares are never expanded, and nothing outside it is read.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::Fault;
use super::draft::Draft;
use super::line::Piece;
use crate::diagnostics::quoted;
use crate::limits;

pub struct Element<'a> {
    pub name: &'a str,
    /// The opening tag.
    pub tag: Piece<'a>,
    pub text: String,
    attributes: Vec<(String, String)>,
    /// The number of elements in its tree, itself included.
    size: usize,
}

/// An element followed by its descendants, in the order of the document.
#[derive(Clone, Copy)]
pub struct Tree<'a>(pub &'a [Element<'a>]);

impl<'a> Tree<'a> {
    pub fn root(self) -> &'a Element<'a> {
        &self.0[0]
    }

    /// The tree of the descendant at `place`.
    pub fn at(self, place: usize) -> Self {
        Self(&self.0[place..place + self.0[place].size])
    }

    pub fn child_places(self) -> impl Iterator<Item = usize> {
        let within = move |place: usize| (place < self.0.len()).then_some(place);
        std::iter::successors(within(1), move |&place| within(place + self.0[place].size))
    }

    pub fn children(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.child_places().filter(move |&place| self.0[place].name == name).map(move |place| self.at(place))
    }

    /// The `item` children of every `list` child.
    pub fn listed(self, list: &'static str, item: &'static str) -> impl Iterator<Item = Self> {
        self.children(list).flat_map(move |list| list.children(item))
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.root().attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim())
    }
}

pub fn parse<'a>(text: &'a str, draft: &Draft) -> Result<Vec<Element<'a>>, Fault> {
    let whole = Piece { text, start: 0 };
    let piece = |start: u64, end: u64| {
        whole.before(text.floor_char_boundary(end as usize)).after(text.floor_char_boundary(start.min(end) as usize))
    };
    let malformed = |place, cause: &dyn std::fmt::Display| {
        let cause: String = crate::diagnostics::printable(&cause.to_string()).take(200).collect();
        draft.fault(
            place,
            format!("the XML is not well formed: {cause}"),
            "the file may be cut short or edited by hand; export it again",
        )
    };
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut elements, mut open): (Vec<Element>, Vec<usize>) = (Vec::new(), Vec::new());
    loop {
        let start = reader.buffer_position();
        let event = reader
            .read_event()
            .map_err(|error| malformed(piece(reader.error_position(), reader.error_position()), &error))?;
        let place = piece(start, reader.buffer_position());
        let innermost = open.last().and_then(|&index| elements.get_mut(index));
        match (event, innermost) {
            (Event::Start(tag), innermost) => {
                if innermost.is_none() && !elements.is_empty() {
                    return Err(malformed(place, &"there is a second root element"));
                }
                // A level of a formula is one element, and the frame around it a few more.
                if open.len() > limits::EXPRESSION_DEPTH + 16 {
                    return Err(draft.fault(
                        place,
                        "this is nested past the limit of 100,000 levels deep",
                        "flatten the rule",
                    ));
                }
                draft.check_watch()?;
                open.push(elements.len());
                elements.push(element(&tag, place).map_err(|error| malformed(place, &error))?);
            }
            (Event::End(_), _) => {
                let end = elements.len();
                open.pop().into_iter().for_each(|index| elements[index].size = end - index);
            }
            (Event::Text(content), Some(element)) if is_token(element) => {
                element.text.push_str(&content.xml10_content())
            }
            (Event::CData(content), Some(element)) if is_token(element) => {
                element.text.push_str(&content.xml10_content())
            }
            (Event::GeneralRef(reference), Some(element)) if is_token(element) => match reference.resolve_char_ref() {
                Ok(Some(c)) => element.text.push(c),
                _ => {
                    return Err(draft.fault(
                        place,
                        format!("the entity {} is not read", quoted(place.text)),
                        "write its value in its place",
                    ));
                }
            },
            (Event::Eof, Some(element)) => return Err(malformed(element.tag, &"this element is never closed")),
            (Event::Eof, None) => return Ok(elements),
            _ => {}
        }
    }
}

/// Only MathML's names and numbers have text that matters.
fn is_token(element: &Element) -> bool {
    matches!(element.name, "ci" | "cn")
}

fn element<'a>(start: &BytesStart, tag: Piece<'a>) -> Result<Element<'a>, quick_xml::Error> {
    let local = |name: &'a str| name.rsplit(':').next().unwrap_or(name);
    let name = local(
        tag.text
            .trim_start_matches('<')
            .split(|c: char| c.is_whitespace() || c == '>' || c == '/')
            .next()
            .unwrap_or(""),
    );
    let mut attributes = Vec::new();
    // The check for repeated attributes is quadratic.
    for attribute in start.attributes().with_checks(tag.text.len() < 4096) {
        let attribute = attribute?;
        let key: &str = attribute.key.local_name().into_inner();
        if attribute.key.as_namespace_binding().is_none() {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            // Labels are never used, so one with an unknown entity does no harm.
            if key != "name" {
                attributes.push((key.to_owned(), value?.into_owned()));
            }
        }
    }
    Ok(Element { name, tag, text: String::new(), attributes, size: 1 })
}
