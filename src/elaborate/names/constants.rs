//! Gives constants other values than their file does.

use super::definition::Kind;
use super::program::Program;
use crate::diagnostics::FileId;
use crate::ir::Number;
use crate::syntax::ast::{Expr, ExprId, StatementKind};

pub struct Constant {
    pub name: String,
    file: FileId,
    value: ExprId,
}

impl Program {
    /// Those that `file` defines or imports, and those at the top of its networks and modules.
    pub fn constants(&self, file: FileId) -> Vec<Constant> {
        let mut constants = Vec::new();
        for (name, &definition) in &self.files[&file].scope {
            let target = &self.definitions[self.target(definition)];
            if let Kind::Const(value) = target.kind {
                constants.push(Constant { name: name.clone(), file: target.span.file, value });
            }
        }
        for &id in self.modules(file).flat_map(|(_, module)| &module.body.statements) {
            if let StatementKind::Let { target, value, is_const: true } = &self.ast(file).statements[id].kind
                && target.indices.is_empty()
            {
                constants.push(Constant { name: target.name.text.clone(), file, value: *value });
            }
        }
        constants
    }

    /// The tree itself is changed, so every later stage sees the new value.
    pub fn redefine(&mut self, constant: &Constant, value: Number) {
        if let Some(file) = self.files.get_mut(&constant.file) {
            let (expr, _) = &mut file.ast.exprs[constant.value];
            *expr = match value {
                // A decimal stays one, so that to divide by it still does not round.
                Number::Whole(whole) if !matches!(expr, Expr::Decimal(_)) => Expr::Integer(whole),
                _ => Expr::Decimal(value.as_float()),
            };
        }
    }
}
