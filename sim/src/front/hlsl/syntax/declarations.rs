//! Parses declarations: variables, functions, structs, enums, typedefs, `cbuffer` blocks and namespaces.

use super::parser::Parser;
use super::{
    Alias, Attribute, Binary, ConstantBuffer, Expression, ExpressionKind, Function, Global, Name, Qualifiers,
    RegisterHint, Scalar, Statement, StatementKind, StructDeclaration, Template, TypeName, Unread, Variable, qualified,
    split_name,
};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::token::Kind;

const MAX_DIMENSIONS: usize = 32;
/// Blocks of the effects framework, which hold no shader code.
const EFFECT_BLOCKS: [&str; 7] =
    ["technique", "technique10", "technique11", "fxgroup", "BlendState", "DepthStencilState", "RasterizerState"];

impl Parser {
    pub fn item_or_pass_over(&mut self) -> Result<()> {
        self.or_pass_over(|parser| parser.item(None), Self::declared_names).map(drop)
    }

    /// One declaration outside any function. `buffer` is the `cbuffer` that it stands in.
    fn item(&mut self, buffer: Option<usize>) -> Result<()> {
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
                self.members_of(name, Self::item_or_pass_over)?;
            }
            "static_assert" | "_Static_assert" => self.skip_brackets("(", ")")?,
            "cbuffer" | "tbuffer" => self.constant_buffer()?,
            "typedef" | "using" => self.alias(None)?,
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

    /// `using namespace a;` or `using a::b;`, after the `using`.
    fn open_namespace(&mut self) -> Result<()> {
        let (is_whole, path) = (self.eat("namespace"), self.path()?);
        let (namespace, name) =
            if is_whole { (&*path, None) } else { (split_name(&path).0, Some(Name::from(split_name(&path).1))) };
        let namespace = namespace.trim_start_matches("::");
        self.module
            .opened
            .extend([qualified(&self.scope, namespace), namespace.into()].map(|opened| (opened, name.clone())));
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
        match self.locals.last_mut().filter(|_| self.is_in_a_function) {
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

    fn alias(&mut self, template: Option<Template>) -> Result<()> {
        let mut aliases = Vec::new();
        if self.advance().is("using") {
            if !self.ahead(1).is("=") {
                return self.open_namespace();
            }
            let name = self.word()?;
            self.template_names.extend(template.as_ref().map(|_| name.clone()));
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
            self.module.aliases.push(Alias { variable: Variable { name, ..alias }, template: template.clone() });
        }
        Ok(())
    }

    /// `struct` and what follows, as the name of the type.
    pub fn structure(&mut self, mut template: Option<Template>) -> Result<Name> {
        self.advance();
        self.attributes()?;
        let typed =
            if self.peek().kind == Kind::Word { self.path()? } else { format!("struct@{}", self.position).into() };
        if let Some(template) = &mut template {
            self.template_names.insert(typed.clone());
            template.pattern = if self.peek().is("<") { Some(self.type_arguments()?) } else { None };
        }
        let has_body = self.peek().is("{") || self.peek().is(":");
        if !has_body && template.is_none() {
            self.type_names.insert(typed.clone());
            return Ok(self.local(&typed).cloned().flatten().unwrap_or(typed));
        }
        let name = self.declare_type(typed);
        let is_specialised = template.as_ref().is_some_and(|template| template.pattern.is_some());
        let scope = if is_specialised { format!("{name}#{}", self.position).into() } else { name.clone() };
        let mut declaration = StructDeclaration { name: name.clone(), scope, template, base: None, fields: None };
        if self.eat(":") {
            self.eat("public");
            declaration.base = Some(self.qualified_type()?.1);
        }
        if has_body {
            let fields = declaration.fields.insert(Vec::new());
            self.members_of(declaration.scope.clone(), |parser| {
                parser.or_pass_over(|parser| parser.member(fields), Self::method_names).map(drop)
            })?;
        }
        self.module.structs.push(declaration);
        Ok(format!("::{name}").into())
    }

    fn member(&mut self, fields: &mut Vec<Variable>) -> Result<()> {
        let attributes = self.attributes()?;
        match &*self.peek().text {
            ";" => self.position += 1,
            "static_assert" | "_Static_assert" => self.skip_brackets("(", ")")?,
            "typedef" | "using" => self.alias(None)?,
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
        let type_name = if self.eat(":") { self.qualified_type()?.1 } else { TypeName::plain("int".into(), span) };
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
        let variable = plain_variable(name.clone(), Qualifiers::default(), type_name);
        self.module.aliases.push(Alias { variable, template: None });
        Ok(format!("::{name}").into())
    }

    pub fn local_declaration(&mut self) -> Result<Vec<Variable>> {
        match &*self.peek().text {
            "typedef" | "using" => self.alias(None).map(|()| Vec::new()),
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

    /// A function, a template or an alias is added to the module, and variables are returned.
    fn function_or_variables(&mut self, mut attributes: Vec<Attribute>) -> Result<Vec<Variable>> {
        let (blocks, template) = (self.locals.len(), self.template()?);
        attributes.extend(self.attributes()?);
        let mut variables = Vec::new();
        match &*self.peek().text {
            "using" => self.alias(template)?,
            "struct" | "class" if template.is_some() => drop(self.structure(template)?),
            // A template that is a member of a template, and is defined outside it.
            "template" => {
                return self
                    .nested(|parser| parser.function_or_variables(attributes))
                    .inspect(|_| self.locals.truncate(blocks));
            }
            _ => variables = self.after_template(template.unwrap_or_default(), attributes)?,
        }
        self.locals.truncate(blocks);
        Ok(variables)
    }

    fn after_template(&mut self, mut template: Template, attributes: Vec<Attribute>) -> Result<Vec<Variable>> {
        let (qualifiers, type_name) = self.qualified_type()?;
        let (start, span, is_template) =
            (self.position, self.peek().span, template.pattern.is_some() || !template.parameters.is_empty());
        let Some(mut name) = self.function_name().ok().filter(|_| self.peek().is("(") || is_template) else {
            self.position = start;
            let binding = attributes.into_iter().find(|attribute| attribute.name == "vk::binding");
            let vulkan_binding = binding.map_or_else(Vec::new, |attribute| attribute.arguments);
            let bound = |variable| Variable { vulkan_binding: vulkan_binding.clone(), ..variable };
            return Ok(self.variables(qualifiers, &type_name)?.into_iter().map(bound).collect());
        };
        if self.peek().is("<") {
            template.pattern = Some(self.type_arguments()?);
        }
        if self.eat("::") {
            // The parameters were those of its struct.
            if template.parameters.is_empty() {
                return Err(unsupported("a specialisation of one method"));
            }
            (name, template) = (qualified(&name, &self.function_name()?), Template::default());
        } else if is_template {
            self.template_names.insert(split_name(&name).1.into());
        }
        let result = Variable { span, ..plain_variable(name, qualifiers, type_name) };
        self.function(result, template, attributes).map(|()| Vec::new())
    }

    /// An operator's name is `operator` and its symbol.
    fn function_name(&mut self) -> Result<Name> {
        let scope = if self.peek().is("operator") { "".into() } else { self.path()? };
        let is_operator = scope.is_empty() || (self.ahead(1).is("operator") && self.eat("::"));
        if !is_operator {
            return Ok(scope);
        }
        self.advance();
        let symbol = self.advance().text;
        let closing = if ["(", "["].contains(&&*symbol) { self.advance().text } else { "".into() };
        Ok(qualified(&scope, &format!("operator{symbol}{closing}")))
    }

    fn function(&mut self, mut result: Variable, template: Template, attributes: Vec<Attribute>) -> Result<()> {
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
        let body = if self.eat(";") { None } else { Some(self.function_body()?) };
        self.locals.pop();
        let name = qualified(&self.scope, &result.name);
        self.module.functions.push(Function { name, result, parameters, template, attributes, body });
        Ok(())
    }

    fn function_body(&mut self) -> Result<Vec<Statement>> {
        let outer = std::mem::replace(&mut self.is_in_a_function, true);
        let body = self.or_pass_over(Self::block, |parser, _| parser.peek().is("{").then(Vec::new));
        self.is_in_a_function = outer;
        let failure =
            |unread: &Unread| Statement { kind: StatementKind::Unread(unread.error.clone()), span: unread.span };
        Ok(body?.unwrap_or_else(|| self.module.unread.last().map(failure).into_iter().collect()))
    }

    /// The names after a type, up to and including the semicolon.
    fn variables(&mut self, qualifiers: Qualifiers, type_name: &TypeName) -> Result<Vec<Variable>> {
        let mut variables = Vec::new();
        while !self.eat(";") {
            if !variables.is_empty() && !self.eat(",") {
                return Err(self.unexpected("`;`"));
            }
            let span = self.peek().span;
            // A bit field may have no name.
            let name = if self.peek().is(":") { "".into() } else { self.path()? };
            let named = Variable { span, ..plain_variable(name, qualifiers, type_name.clone()) };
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
            if self.peek().kind != Kind::Word
                || self.ahead(1).is("::")
                || Binary::spelled(&self.ahead(1).text).is_some_and(|op| op.0 != Binary::Less)
            {
                variable.bits = Some(self.binary(0)?);
                continue;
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
        bits: None,
        vulkan_binding: Vec::new(),
        initialiser: None,
        span,
    }
}
