//! Passes over text that cannot be parsed, so that only a use of what it declares is an error.

use super::parser::Parser;
use super::{Name, Unread, built_in_type};
use crate::error::Result;
use crate::front::hlsl::token::Kind;

impl Parser {
    /// Parses one declaration or block. If that fails and the end of it can be found, notes it as unread and goes on from
    /// there. `names` is given its length in tokens, and says which names it may declare, unless it must not be passed over.
    pub fn or_pass_over<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T>,
        names: fn(&Self, usize) -> Option<Vec<Name>>,
    ) -> Result<Option<T>> {
        let (start, depth, scope, blocks) = (self.position, self.depth, self.scope.clone(), self.locals.len());
        let error = match parse(self) {
            Ok(parsed) => return Ok(Some(parsed)),
            Err(error) => error,
        };
        let (span, failed_at) = (self.peek().span, std::mem::replace(&mut self.position, start));
        let Some((length, names)) = self.declaration_length().and_then(|length| Some((length, names(self, length)?)))
        else {
            self.position = failed_at;
            return Err(error);
        };
        (self.position, self.depth, self.scope) = (start + length, depth, scope);
        (self.is_half_closed, self.is_in_angles) = (false, false);
        self.locals.truncate(blocks);
        self.module.unread.push(Unread { names, error, span });
        Ok(None)
    }

    /// How each token changes the depth of brackets.
    fn nesting(&self, distance: usize) -> i32 {
        match &*self.ahead(distance).text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }

    /// The tokens up to a semicolon or a closing brace. Only braces are counted, since a fault is often another bracket.
    fn declaration_length(&self) -> Option<usize> {
        let mut depth = 0;
        for distance in 0.. {
            let token = self.ahead(distance);
            depth += i32::from(token.is("{")) - i32::from(token.is("}"));
            match depth {
                _ if token.kind == Kind::End => break,
                ..0 => return (distance > 0).then_some(distance),
                0 if token.is(";") || token.is("}") => return Some(distance + 1),
                _ => {}
            }
        }
        None
    }

    /// The names that so many tokens may declare: those outside brackets, and the members of an enum or a `cbuffer`.
    pub fn declared_names(&self, length: usize) -> Option<Vec<Name>> {
        let (mut names, mut depth, mut has_open_members) = (Vec::new(), 0, false);
        for distance in 0..length {
            let token = self.ahead(distance);
            depth += self.nesting(distance);
            has_open_members |= ["enum", "cbuffer", "tbuffer", "namespace"].contains(&&*token.text);
            let is_declared = distance > 0 && ["struct", "class", "enum"].contains(&&*self.ahead(distance - 1).text);
            let is_type = self.type_names.contains(&token.text) || built_in_type(&token.text).is_some();
            if token.kind == Kind::Word && (depth <= 0 || has_open_members) && (is_declared || !is_type) {
                names.push(token.text.clone());
            }
        }
        Some(names)
    }

    /// The same for a method. A field cannot be passed over, since the others' places depend on it.
    pub fn method_names(&self, length: usize) -> Option<Vec<Name>> {
        let has_body = self.ahead(length - 1).is("}") && (0..length).any(|distance| self.ahead(distance).is("("));
        self.declared_names(length).filter(|_| has_body)
    }
}
