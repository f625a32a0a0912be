//! Parses declarations: variables, functions, structs, enums, typedefs, `cbuffer` blocks and namespaces.

use super::parser::Parser;
use super::{
    Attribute, Binary, ConstantBuffer, Expression, ExpressionKind, Function, Global, Name, Qualifiers, RegisterHint,
    Scalar, StructDeclaration, TypeName, Variable, qualified, split_name,
};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::token::Kind;

const MAX_DIMENSIONS: usize = 32;
/// Blocks of the effects framework, which hold no shader code.
const EFFECT_BLOCKS: [&str; 7] =
    ["technique", "technique10", "technique11", "fxgroup", "BlendState", "DepthStencilState", "RasterizerState"];

impl Parser {
    /// One declaration outside any function. `buffer` is the `cbuffer` that it stands in.
    pub fn item(&mut self, buffer: Option<usize>) -> Result<()> {
        let attributes = self.attributes()?;
        match &*self.peek().text.clone() {
            ";" => self.position += 1,
            "namespace" => {
                self.advance();
                let name = if self.peek().is("{") {
                    self.scope.clone()
                } else {
                    qualified(&self.scope.clone(), &self.path()?)
                };
                self.members_of(name, |parser| parser.item(None))?;
            }
            "using" if self.ahead(1).is("namespace") => self.using_namespace()?,
            "cbuffer" | "tbuffer" => self.constant_buffer()?,
            "typedef" | "using" => self.alias()?,
            "interface" => self.pass_over("an interface")?,
            keyword if EFFECT_BLOCKS.contains(&keyword) => self.skip_brackets("{", "}")?,
            _ => {
                let variables = self.function_or_variables(attributes)?;
                variables.into_iter().for_each(|variable| self.add_global(variable, buffer));
            }
        }
        Ok(())
    }

    fn add_global(&mut self, variable: Variable, buffer: Option<usize>) {
        let variable = Variable { name: qualified(&self.scope, &variable.name), ..variable };
        self.module.globals.push(Global { variable, buffer });
    }

    fn members_of(&mut self, scope: Name, mut member: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.expect("{")?;
        let outer = std::mem::replace(&mut self.scope, scope);
        while !self.eat("}") {
            self.nested(&mut member)?;
        }
        self.scope = outer;
        Ok(())
    }

    fn using_namespace(&mut self) -> Result<()> {
        self.position += 2;
        let name = self.path()?;
        self.module.opened.extend([qualified(&self.scope, &name), name]);
        self.expect(";")
    }

    /// Skips a type's declaration, so that only a use of it is refused.
    fn pass_over(&mut self, what: &'static str) -> Result<()> {
        self.advance();
        let name = self.word()?;
        self.template_names.insert(name.clone());
        let name = self.declare_type(name);
        self.module.unsupported.push((name, what));
        if self.eat(";") { Ok(()) } else { self.skip_brackets("{", "}") }
    }

    fn constant_buffer(&mut self) -> Result<()> {
        let is_texture = self.peek().is("tbuffer");
        let span = self.advance().span;
        let name = if self.peek().kind == Kind::Word {
            self.word()?
        } else {
            format!("cbuffer{}", self.module.constant_buffers.len()).into()
        };
        let mut registers = Vec::new();
        while self.eat(":") {
            self.expect("register")?;
            registers.push(self.register()?);
        }
        self.module.constant_buffers.push(ConstantBuffer { name, is_texture, registers, span });
        let index = self.module.constant_buffers.len() - 1;
        self.members_of(self.scope.clone(), |parser| parser.item(Some(index)))
    }

    /// Makes a type's name known, and returns the name that it has in the module.
    fn declare_type(&mut self, name: Name) -> Name {
        match self.locals.last_mut() {
            Some(block) => {
                let unique: Name = format!("{name}@{}", self.position).into();
                block.insert(name, Some(unique.clone()));
                qualified(&self.scope, &unique)
            }
            None => {
                self.type_names.insert(name.clone());
                qualified(&self.scope, &name)
            }
        }
    }

    fn alias(&mut self) -> Result<()> {
        let mut aliases = Vec::new();
        if self.advance().is("using") {
            let name = self.word()?;
            self.expect("=")?;
            let (qualifiers, type_name) = self.qualified_type()?;
            aliases.push(Variable { lengths: self.lengths()?, ..plain_variable(name, qualifiers, type_name) });
            self.expect(";")?;
        } else {
            let (qualifiers, type_name) = self.qualified_type()?;
            aliases = self.variables(qualifiers, &type_name)?;
        }
        for alias in aliases {
            let name = self.declare_type(alias.name.clone());
            self.module.aliases.push(Variable { name, ..alias });
        }
        Ok(())
    }

    /// `struct` and what follows, as the name of the type.
    pub fn structure(&mut self) -> Result<Name> {
        self.advance();
        self.attributes()?;
        let typed =
            if self.peek().kind == Kind::Word { self.word()? } else { format!("struct@{}", self.position).into() };
        if !self.peek().is("{") && !self.peek().is(":") {
            self.type_names.insert(typed.clone());
            return Ok(self
                .locals
                .iter()
                .rev()
                .find_map(|block| block.get(&typed))
                .cloned()
                .flatten()
                .unwrap_or(typed));
        }
        let name = self.declare_type(typed);
        let base = if self.eat(":") { Some(self.qualified_type()?.1) } else { None };
        let mut fields = Vec::new();
        self.members_of(name.clone(), |parser| parser.member(&mut fields))?;
        self.module.structs.push(StructDeclaration { name: name.clone(), base, fields });
        Ok(format!("::{name}").into())
    }

    fn member(&mut self, fields: &mut Vec<Variable>) -> Result<()> {
        let attributes = self.attributes()?;
        match &*self.peek().text {
            ";" => self.position += 1,
            "typedef" | "using" => self.alias()?,
            _ => {
                for variable in self.function_or_variables(attributes)? {
                    if variable.qualifiers.is_static { self.add_global(variable, None) } else { fields.push(variable) }
                }
            }
        }
        Ok(())
    }

    /// An enum is a name for an integer type, and a constant for each of its values.
    pub fn enumeration(&mut self) -> Result<Name> {
        let span = self.advance().span;
        let is_scoped = self.eat("class") || self.eat("struct");
        let typed =
            if self.peek().kind == Kind::Word { self.word()? } else { format!("enum@{}", self.position).into() };
        let int = TypeName {
            path: "int".into(),
            arguments: Vec::new(),
            row_major: None,
            row_major_by_default: false,
            normalised: None,
            span,
        };
        let type_name = if self.eat(":") { self.qualified_type()?.1 } else { int };
        if !self.eat("{") {
            return Ok(typed);
        }
        let (name, qualifiers) =
            (self.declare_type(typed), Qualifiers { is_static: true, is_const: true, ..Qualifiers::default() });
        let constant = |name, value| Global {
            variable: Variable { initialiser: Some(value), ..plain_variable(name, qualifiers, type_name.clone()) },
            buffer: None,
        };
        let expression = |kind| Expression { kind, span };
        let mut next = expression(ExpressionKind::Literal(Scalar::Int, 0));
        self.list("}", |parser| {
            let word = parser.word()?;
            let (full, value) =
                (qualified(&name, &word), if parser.eat("=") { parser.assignment()? } else { next.clone() });
            let this = expression(ExpressionKind::Name(format!("::{full}").into()));
            parser.module.globals.push(constant(full, value));
            if !is_scoped {
                parser.module.globals.push(constant(qualified(&parser.scope, &word), this.clone()));
            }
            next = expression(ExpressionKind::Binary(
                Binary::Add,
                Box::new([this, expression(ExpressionKind::Literal(Scalar::Int, 1))]),
            ));
            Ok(())
        })?;
        self.module.aliases.push(plain_variable(name.clone(), Qualifiers::default(), type_name));
        Ok(format!("::{name}").into())
    }

    pub fn local_declaration(&mut self) -> Result<Vec<Variable>> {
        match &*self.peek().text {
            "using" if self.ahead(1).is("namespace") => self.using_namespace().map(|()| Vec::new()),
            "typedef" | "using" => self.alias().map(|()| Vec::new()),
            _ => {
                let (qualifiers, type_name) = self.qualified_type()?;
                let variables = self.variables(qualifiers, &type_name)?;
                self.locals
                    .last_mut()
                    .into_iter()
                    .for_each(|block| block.extend(variables.iter().map(|variable| (variable.name.clone(), None))));
                Ok(variables)
            }
        }
    }

    /// A function is added to the module, and variables are returned.
    fn function_or_variables(&mut self, mut attributes: Vec<Attribute>) -> Result<Vec<Variable>> {
        let mut type_parameters = Vec::new();
        let is_template = self.eat("template");
        if is_template {
            self.expect("<")?;
            type_parameters = self.list(">", |parser| {
                if !parser.eat("typename") && !parser.eat("class") {
                    return Err(unsupported("a template parameter that is not a type"));
                }
                parser.word()
            })?;
            if self.peek().is("struct") || self.peek().is("class") {
                return self.pass_over("a struct template").map(|()| Vec::new());
            }
            self.locals.push(type_parameters.iter().map(|name| (name.clone(), Some(name.clone()))).collect());
        }
        attributes.extend(self.attributes()?);
        let (qualifiers, type_name) = self.qualified_type()?;
        if self.peek().is("operator") {
            return Err(unsupported("an overloaded operator"));
        }
        let start = self.position;
        let span = self.peek().span;
        let Some(name) = self.path().ok().filter(|_| self.peek().is("(") || is_template) else {
            self.position = start;
            return self.variables(qualifiers, &type_name);
        };
        if is_template {
            self.template_names.insert(split_name(&name).1.into());
        }
        if self.peek().is("<") {
            return Err(unsupported("a template's specialisation"));
        }
        let result = Variable { span, ..plain_variable(name, qualifiers, type_name) };
        self.function(result, type_parameters, attributes)?;
        if is_template {
            self.locals.pop();
        }
        Ok(Vec::new())
    }

    fn function(&mut self, mut result: Variable, type_parameters: Vec<Name>, attributes: Vec<Attribute>) -> Result<()> {
        self.expect("(")?;
        self.position += usize::from(self.peek().is("void") && self.ahead(1).is(")"));
        let parameters = self.list(")", |parser| {
            parser.attributes()?;
            let (qualifiers, type_name) = parser.qualified_type()?;
            let span = parser.peek().span;
            let name = if parser.peek().kind == Kind::Word { parser.word()? } else { "".into() };
            parser.declarator(Variable { span, ..plain_variable(name, qualifiers, type_name) })
        })?;
        self.eat("const");
        result.lengths = self.lengths()?;
        self.annotations(&mut result)?;
        self.locals.push(parameters.iter().map(|parameter| (parameter.name.clone(), None)).collect());
        let body = if self.eat(";") { None } else { Some(self.block()?) };
        self.locals.pop();
        let name = qualified(&self.scope, &result.name);
        self.module.functions.push(Function { name, result, parameters, type_parameters, attributes, body });
        Ok(())
    }

    /// The names after a type, up to and including the semicolon.
    fn variables(&mut self, qualifiers: Qualifiers, type_name: &TypeName) -> Result<Vec<Variable>> {
        let mut variables = Vec::new();
        while !self.eat(";") {
            if !variables.is_empty() && !self.eat(",") {
                return Err(self.unexpected("`;`"));
            }
            let span = self.peek().span;
            let named = Variable { span, ..plain_variable(self.path()?, qualifiers, type_name.clone()) };
            variables.push(self.declarator(named)?);
        }
        Ok(variables)
    }

    /// What follows a variable's name.
    fn declarator(&mut self, mut variable: Variable) -> Result<Variable> {
        variable.lengths = self.lengths()?;
        self.annotations(&mut variable)?;
        // The effects framework's annotations and sampler states.
        if self.peek().is("<") {
            self.skip_brackets("<", ">")?;
        }
        if self.peek().is("{") || (self.peek().is("=") && self.ahead(1).is("sampler_state")) {
            self.skip_brackets("{", "}")?;
        } else if self.eat("=") {
            variable.initialiser = Some(self.assignment()?);
        }
        Ok(variable)
    }

    pub fn lengths(&mut self) -> Result<Vec<Option<Expression>>> {
        let mut lengths = Vec::new();
        while self.eat("[") {
            if lengths.len() == MAX_DIMENSIONS {
                return Err(Error::new(format!("an array has at most {MAX_DIMENSIONS} dimensions")));
            }
            lengths.push(if self.peek().is("]") { None } else { Some(self.expression()?) });
            self.expect("]")?;
        }
        Ok(lengths)
    }

    fn annotations(&mut self, variable: &mut Variable) -> Result<()> {
        while self.eat(":") {
            if self.peek().kind == Kind::Number {
                return Err(unsupported("a bit field"));
            }
            match self.word()? {
                word if word.eq_ignore_ascii_case("register") => variable.registers.push(self.register()?),
                word if *word == *"packoffset" => variable.offset = Some(self.pack_offset()?),
                semantic => variable.semantic = Some(semantic),
            }
        }
        Ok(())
    }

    fn register(&mut self) -> Result<RegisterHint> {
        self.expect("(")?;
        let mut hint = RegisterHint { letter: ' ', number: None, space: 0 };
        self.list(")", |parser| {
            let word = parser.peek().text.to_ascii_lowercase();
            let invalid = || {
                Error::new(format!("`{word}` is not a register"))
                    .help("write it as register(u0) or register(t1, space2)")
            };
            match word.strip_prefix("space") {
                Some(number) => hint.space = number.parse().map_err(|_| invalid())?,
                // A profile, as in `register(ps_5_0, t1)`.
                None if word.get(1..2) == Some("s") => {}
                None => {
                    hint.number = Some(word.get(1..).and_then(|digits| digits.parse().ok()).ok_or_else(invalid)?);
                    hint.letter = word.chars().next().ok_or_else(invalid)?;
                }
            }
            parser.advance();
            Ok(())
        })?;
        Ok(hint)
    }

    fn pack_offset(&mut self) -> Result<u32> {
        let invalid = || Error::new("this is not a place in a constant buffer").help("write it as packoffset(c2.y)");
        self.expect("(")?;
        let vector: u16 =
            self.word()?.strip_prefix(['c', 'C']).and_then(|digits| digits.parse().ok()).ok_or_else(invalid)?;
        let component = if self.eat(".") { "xyzwrgba".find(&*self.word()?).ok_or_else(invalid)? % 4 } else { 0 };
        self.expect(")").map(|()| 4 * u32::from(vector) + component as u32)
    }
}

fn plain_variable(name: Name, qualifiers: Qualifiers, type_name: TypeName) -> Variable {
    let span = type_name.span;
    Variable {
        name,
        qualifiers,
        type_name,
        lengths: Vec::new(),
        semantic: None,
        registers: Vec::new(),
        offset: None,
        initialiser: None,
        span,
    }
}
