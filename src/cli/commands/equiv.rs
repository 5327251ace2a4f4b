//! `banc equiv`.

use std::path::Path;

use super::prepare;
use crate::api::front_end::Request;
use crate::api::{Control, Item, Verdict};
use crate::cli::arguments::Equiv;
use crate::cli::failure::{Ending, conclude};
use crate::cli::{output, supervisor, terminal};

struct Operand<'a> {
    file: &'a str,
    item: Option<&'a str>,
}

pub fn run(arguments: &Equiv, request: &Request) -> Ending {
    let format = arguments.output.format("a comparison", Verdict::FORMATS)?;
    let [left, right] = match &arguments.operands[..] {
        [file, left, right] => [left, right].map(|item| Operand { file, item: Some(item) }),
        operands => [Operand::parse(&operands[0]), Operand::parse(&operands[1])],
    };
    let control = supervisor::control(request.timeout());
    let left = left.read(arguments, request, &control)?;
    let right = right.read(arguments, request, &control)?;
    let options = prepare::options(request, None, &control)?;
    let answer =
        if arguments.isomorphic { left.compare_attractors(&right, &options) } else { left.compare(&right, &options) };
    conclude(answer, |verdict| output::write_reply(&arguments.output, &verdict.into(), format, &control))
}

impl<'a> Operand<'a> {
    /// `FILE` or `FILE:ITEM`.
    fn parse(text: &'a str) -> Self {
        match text.rsplit_once(':') {
            Some((file, item)) if !Path::new(text).exists() => {
                Self { file: file.trim_end_matches(':'), item: Some(item) }
            }
            _ => Self { file: text, item: None },
        }
    }

    fn read(&self, arguments: &Equiv, request: &Request, control: &Control) -> Ending<Item> {
        let mut file = prepare::open(self.file.as_ref(), request, control)?;
        let item = file.item(self.item)?;
        terminal::show(item.warnings());
        output::check_destination(arguments.output.path(), file.paths())?;
        Ok(item)
    }
}
