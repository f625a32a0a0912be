//! Parses the parameters and the arguments of templates.

use super::parser::Parser;
use super::{Template, TemplateParameter, TypeArgument, TypeName};
use crate::error::Result;
use crate::front::hlsl::token::Kind;

impl Parser {
    /// `template <...>`, if that is next. Its names are in a block of their own, which the caller closes.
    pub fn template(&mut self) -> Result<Option<Template>> {
        if !self.eat("template") {
            return Ok(None);
        }
        self.locals.push(Default::default());
        let parameters = self.in_angles(|parser| {
            let is_type = (parser.peek().is("typename") || parser.peek().is("class"))
                && !parser.ahead(2).is("::")
                && !parser.ahead(2).is("<");
            parser.position += usize::from(is_type);
            let value_type = if is_type { None } else { Some(parser.qualified_type()?.1) };
            let name =
                if parser.peek().kind == Kind::Word { parser.word()? } else { format!("@{}", parser.position).into() };
            parser
                .locals
                .last_mut()
                .into_iter()
                .for_each(|block| drop(block.insert(name.clone(), is_type.then(|| name.clone()))));
            let default = if parser.eat("=") { Some(parser.type_argument()?) } else { None };
            Ok(TemplateParameter { name, value_type, default })
        })?;
        Ok(Some(Template { pattern: parameters.is_empty().then(Vec::new), parameters }))
    }

    pub fn type_arguments(&mut self) -> Result<Vec<TypeArgument>> {
        self.in_angles(Self::type_argument)
    }

    fn in_angles<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("<")?;
        let (mut items, outer) = (Vec::new(), std::mem::replace(&mut self.is_in_angles, true));
        while !self.peek().is(">") && !self.peek().is(">>") {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(self.nested(&mut item)?);
        }
        self.is_half_closed = self.peek().is(">>") && !self.is_half_closed;
        self.position += usize::from(!self.is_half_closed);
        self.is_in_angles = outer;
        Ok(items)
    }

    fn type_argument(&mut self) -> Result<TypeArgument> {
        if !self.starts_type(0) {
            return self.assignment().map(TypeArgument::Value);
        }
        let (start, name) = (self.peek().span, self.qualified_type()?.1);
        if self.peek().is("(") || self.peek().is("::") {
            return self.expression_from_type(name, start).map(TypeArgument::Value);
        }
        Ok(TypeArgument::Type(TypeName { lengths: self.lengths()?, ..name }))
    }
}
