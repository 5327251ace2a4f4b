//! SBML's other packages. One that is marked `required` changes what the model means, so it cannot be passed over.

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::diagnostics::quoted;
use crate::formats::read::Fault;
use crate::formats::read::draft::Draft;
use crate::formats::read::xml::Tree;

/// banc reads the first. The others are about pictures, though some tools mark them required.
const HARMLESS: [&str; 3] = ["qual", "layout", "render"];

struct Package {
    prefix: String,
    name: String,
}

pub fn refuse_required(document: Tree, draft: &Draft) -> Result<(), Fault> {
    for Package { prefix, name } in required_packages(document.tag().text) {
        let (element_mark, attribute_mark) = (format!("<{prefix}:"), format!(" {prefix}:"));
        let is_of_package = |tag: &str| tag.starts_with(&element_mark) || tag.contains(&attribute_mark);
        let Some(used) = document.elements[1..].iter().find(|element| is_of_package(element.tag.text)) else {
            continue;
        };
        if name == "comp" {
            let message = "this model is composed of submodels, which banc does not read";
            return Err(draft.fault(used.tag, message, "flatten it first, as libSBML can"));
        }
        let message = format!("this model requires SBML's package {}, which banc does not read", quoted(&name));
        return Err(draft.fault(used.tag, message, "export it as plain SBML-qual"));
    }
    Ok(())
}

/// Those that the root's `tag` requires, and that are not harmless. A package's name ends its namespace, before the version.
fn required_packages(tag: &str) -> Vec<Package> {
    let Ok(Event::Start(root) | Event::Empty(root)) = Reader::from_str(tag).read_event() else { return Vec::new() };
    let mut attributes = root.attributes();
    let attributes: Vec<(String, String)> = attributes
        .with_checks(false)
        .flatten()
        .map(|attribute| (attribute.key.into_inner().to_owned(), attribute.value.into_owned()))
        .collect();
    let mut packages = Vec::new();
    for (key, value) in &attributes {
        let Some(prefix) = key.strip_suffix(":required") else { continue };
        let namespace = attributes.iter().find(|(key, _)| key.strip_prefix("xmlns:") == Some(prefix));
        let name = namespace.and_then(|(_, uri)| uri.rsplit('/').nth(1)).unwrap_or(prefix);
        if matches!(value.trim(), "true" | "1") && !HARMLESS.contains(&name) {
            packages.push(Package { prefix: prefix.to_owned(), name: name.to_owned() });
        }
    }
    packages
}
