//! What a name stands for: a variable, a binding, an element, a call or a Rust value.

use super::foreign;
use super::lexer::{Symbol, Token, token_at};
use super::parser::{Operand, Parser};
use super::scope::Meaning;
use super::term::Op;
use crate::error::Error;
use crate::graph::Node;
use crate::number::Function;

impl Parser<'_, '_> {
    pub(super) fn name(&mut self) -> Result<Operand, Error> {
        let path = self.path();
        if token_at(self.text, path.end).symbol == Symbol::OpenParen {
            self.take(path);
            return self.call(path, None);
        }
        let own = self.array_at(path).unwrap_or(path);
        // In a sum, an index may be the sum's, so such a name is looked up once that is worked out.
        let is_open = self.turns.is_within() && self.slice(own).contains('[');
        match if is_open { None } else { self.scope.read(self.slice(own)) } {
            Some(meaning) => {
                self.take(own);
                self.bound_name(own, meaning)
            }
            None if self.host.is_some() => self.rust_value(path),
            None => self.foreign_name(path),
        }
    }

    fn bound_name(&mut self, name: Token, meaning: Meaning) -> Result<Operand, Error> {
        let (node, is_condition, position) = match meaning {
            Meaning::Value { node, is_condition } => (node, is_condition, 0),
            Meaning::Array(array) => {
                let position = self.element(name, &array)?;
                (array.elements[position], false, position)
            }
        };
        if self.transcript.is_some()
            && let Some(declared) = self.scope.declaration(self.slice(name))
        {
            self.record(|transcript| transcript.read(declared, position));
        }
        if self.declaring && matches!(self.builder.graph().node(node), Node::Var(_)) {
            return Err(self.variable_in_range(name));
        }
        self.made(name.start, node, is_condition)
    }

    fn rust_value(&mut self, token: Token) -> Result<Operand, Error> {
        let path = self.rust_path(token)?;
        // An element may have been declared by itself, as in `x[0] in 0..1`.
        if let Some(meaning) = self.scope.read(&path.spelled(self.text)) {
            return self.bound_name(token, meaning);
        }
        // An element that is skipped may not exist, so it is not read.
        let node = if self.is_skipping && !path.indices.is_empty() {
            self.builder.integer(1)
        } else {
            let host = self.host.as_mut().expect("only a host has Rust values");
            self.builder.param(host.value(&path, &|name| self.scope.has(name)))
        };
        self.values_used += 1;
        self.made(token.start, node, false)
    }

    #[cold]
    fn foreign_name(&mut self, token: Token) -> Result<Operand, Error> {
        let path = self.foreign_path(token);
        let name = self.slice(path);
        self.take(path);
        self.is_python |= foreign::is_python(name);
        let is_mathematica = self.token.symbol == Symbol::OpenBracket
            && name.starts_with(|c: char| c.is_ascii_uppercase())
            && name.len() > 1;
        let node = if self.token.symbol == Symbol::OpenParen || is_mathematica {
            return self.call(path, None);
        } else if foreign::is_constant(name, "pi") {
            self.note(Op::Pi, 0);
            self.builder.pi()
        } else if foreign::is_constant(name, "e") {
            self.note(Op::Number(1.into()), 0);
            self.note(Op::Call("exp"), 1);
            let one = self.builder.integer(1);
            self.builder.unary(Function::Exp, one)
        } else {
            return Err(self.unknown_name(path));
        };
        self.made(path.start, node, false)
    }

    /// Binds a name until the scope unwinds. In a sum, only the first term can report it as unused.
    pub(super) fn shadow(&mut self, name: Token, meaning: Meaning) {
        self.scope.shadow(self.slice(name), name.span(), !self.turns.is_repeating, meaning);
    }
}
