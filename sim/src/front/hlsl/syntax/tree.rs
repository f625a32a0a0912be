//! What a shader's text says, before any name has been looked up.

use std::rc::Rc;

use super::Scalar;
use crate::error::Error;
use crate::front::hlsl::span::Span;

pub type Name = Rc<str>;

/// Every declaration, flattened. Names are qualified by their namespaces and structs, as in `Lights::Cone::area`.
#[derive(Default)]
pub struct Module {
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
    pub structs: Vec<StructDeclaration>,
    /// Typedefs, as variables whose type the name stands for.
    pub aliases: Vec<Alias>,
    pub constant_buffers: Vec<ConstantBuffer>,
    /// The namespaces that `using` has opened, each for one name or else for all.
    pub opened: Vec<(Name, Option<Name>)>,
    pub unread: Vec<Unread>,
    /// It has a `vk::binding`, and so its registers may overlap.
    pub is_for_vulkan: bool,
    /// Names whose declarations were passed over, with what they are. Only a use of one is an error.
    pub unsupported: Vec<(Name, &'static str)>,
}

/// Text that could not be parsed. It is an error only if one of the names in it is used.
pub struct Unread {
    pub names: Vec<Name>,
    pub error: Error,
    pub span: Span,
}

pub struct Alias {
    pub variable: Variable,
    pub template: Option<Template>,
}

#[derive(Clone, Default)]
pub struct Template {
    pub parameters: Vec<TemplateParameter>,
    /// The arguments for which it is a specialisation, if it is one.
    pub pattern: Option<Vec<TypeArgument>>,
}

#[derive(Clone)]
pub struct TemplateParameter {
    pub name: Name,
    /// None if it stands for a type.
    pub value_type: Option<TypeName>,
    pub default: Option<TypeArgument>,
}

pub struct Global {
    pub variable: Variable,
    /// The `cbuffer` block that it stands in.
    pub buffer: Option<usize>,
}

pub struct ConstantBuffer {
    pub name: Name,
    /// A `tbuffer`.
    pub is_texture: bool,
    pub registers: Vec<RegisterHint>,
    pub span: Span,
}

/// `register(u1, space2)`.
#[derive(Debug, Clone, Copy)]
pub struct RegisterHint {
    pub letter: char,
    pub number: Option<u32>,
    pub space: u32,
}

pub struct StructDeclaration {
    pub name: Name,
    /// What qualifies its members' names: its own name, with a mark if it is a specialisation.
    pub scope: Name,
    pub template: Option<Template>,
    pub base: Option<TypeName>,
    /// None for a template that is only declared.
    pub fields: Option<Vec<Variable>>,
}

#[derive(Clone)]
pub struct TypeName {
    /// The template's instance that it is a member of, as in `Traits<T>::Word`.
    pub owner: Option<Box<TypeName>>,
    pub path: Name,
    pub arguments: Vec<TypeArgument>,
    /// Those of an array that is a template's argument.
    pub lengths: Vec<Option<Expression>>,
    pub is_coherent: bool,
    pub row_major: Option<bool>,
    /// What `#pragma pack_matrix` said at this point.
    pub row_major_by_default: bool,
    /// `unorm` or `snorm`.
    pub normalised: Option<crate::sm5::Format>,
    pub span: Span,
}

impl TypeName {
    pub fn plain(path: Name, span: Span) -> Self {
        let (owner, arguments, lengths, is_coherent, row_major, row_major_by_default, normalised) = Default::default();
        Self { owner, path, arguments, lengths, is_coherent, row_major, row_major_by_default, normalised, span }
    }
}

#[derive(Clone)]
pub enum TypeArgument {
    Type(TypeName),
    Value(Expression),
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Qualifiers {
    pub is_static: bool,
    pub is_const: bool,
    pub is_uniform: bool,
    pub is_shared: bool,
    pub is_in: bool,
    pub is_out: bool,
}

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    pub qualifiers: Qualifiers,
    pub type_name: TypeName,
    /// Outermost first; `None` for `[]`.
    pub lengths: Vec<Option<Expression>>,
    pub semantic: Option<Name>,
    pub registers: Vec<RegisterHint>,
    /// `packoffset`, in words.
    pub offset: Option<u32>,
    /// The width of a bit field.
    pub bits: Option<Expression>,
    /// The arguments of `vk::binding`.
    pub vulkan_binding: Vec<Expression>,
    pub initialiser: Option<Expression>,
    pub span: Span,
}

pub struct Function {
    pub name: Name,
    /// Its return type and the semantic of its result.
    pub result: Variable,
    pub parameters: Vec<Variable>,
    /// It has no parameters if the function is no template.
    pub template: Template,
    pub attributes: Vec<Attribute>,
    /// `None` for a prototype.
    pub body: Option<Vec<Statement>>,
}

pub struct Attribute {
    /// In lower case.
    pub name: String,
    pub arguments: Vec<Expression>,
    pub span: Span,
}

pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub enum StatementKind {
    Block(Vec<Statement>),
    Declare(Vec<Variable>),
    Evaluate(Expression),
    If(Expression, Box<Statement>, Option<Box<Statement>>),
    Loop(Box<Loop>),
    Switch(Expression, Vec<Case>),
    Break,
    Continue,
    Discard,
    Return(Option<Expression>),
    /// A function's body that could not be parsed.
    Unread(Error),
}

pub struct Loop {
    pub attributes: Vec<Attribute>,
    pub start: Option<Statement>,
    pub condition: Option<Expression>,
    pub step: Option<Expression>,
    pub tests_first: bool,
    pub body: Statement,
}

pub struct Case {
    /// `None` is `default`.
    pub labels: Vec<Option<Expression>>,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExpressionKind {
    Literal(Scalar, u64),
    Text(Name),
    Name(Name),
    /// A static member of a template's instance.
    Scoped(Box<TypeName>, Name),
    Unary(Unary, Box<Expression>),
    /// `++` or `--`.
    Step {
        op: Binary,
        yields_old: bool,
        target: Box<Expression>,
    },
    Binary(Binary, Box<[Expression; 2]>),
    Assign(Option<Binary>, Box<[Expression; 2]>),
    Choose(Box<[Expression; 3]>),
    Sequence(Vec<Expression>),
    Cast(Box<TypeName>, Vec<Option<Expression>>, Box<Expression>),
    Construct(Box<TypeName>, Vec<Expression>),
    SizeOf(Box<TypeArgument>),
    Call(Box<Call>),
    Member(Box<Expression>, Name),
    Index(Box<[Expression; 2]>),
    /// `{ a, b }`.
    List(Vec<Expression>),
}

#[derive(Clone)]
pub struct Call {
    pub object: Option<Expression>,
    /// The template's instance whose static function it calls.
    pub owner: Option<TypeName>,
    pub name: Name,
    pub type_arguments: Vec<TypeArgument>,
    pub arguments: Vec<Expression>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unary {
    Plus,
    Negate,
    Not,
    Complement,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}

/// Each operator with its precedence, from 1 up.
const BINARY: [(&str, Binary, u8); 18] = [
    ("||", Binary::Or, 1),
    ("&&", Binary::And, 2),
    ("|", Binary::BitOr, 3),
    ("^", Binary::BitXor, 4),
    ("&", Binary::BitAnd, 5),
    ("==", Binary::Equal, 6),
    ("!=", Binary::NotEqual, 6),
    ("<", Binary::Less, 7),
    ("<=", Binary::LessOrEqual, 7),
    (">", Binary::Greater, 7),
    (">=", Binary::GreaterOrEqual, 7),
    ("<<", Binary::ShiftLeft, 8),
    (">>", Binary::ShiftRight, 8),
    ("+", Binary::Add, 9),
    ("-", Binary::Subtract, 9),
    ("*", Binary::Multiply, 10),
    ("/", Binary::Divide, 10),
    ("%", Binary::Remainder, 10),
];

impl Binary {
    /// The operator, and its precedence.
    pub fn spelled(symbol: &str) -> Option<(Self, u8)> {
        BINARY.iter().find(|entry| entry.0 == symbol).map(|entry| (entry.1, entry.2))
    }

    pub fn symbol(self) -> &'static str {
        BINARY.iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }
}

impl Unary {
    pub fn symbol(self) -> &'static str {
        ["+", "-", "!", "~"][self as usize]
    }
}

impl Expression {
    /// Whether it, or any expression inside it, passes a test.
    pub fn has(&self, test: &impl Fn(&ExpressionKind) -> bool) -> bool {
        use ExpressionKind::*;
        let any = |parts: &[Self]| parts.iter().any(|part| part.has(test));
        test(&self.kind)
            || match &self.kind {
                Unary(_, inner) | Step { target: inner, .. } | Cast(.., inner) | Member(inner, _) => inner.has(test),
                Binary(_, parts) | Assign(_, parts) | Index(parts) => any(&parts[..]),
                Choose(parts) => any(&parts[..]),
                Sequence(parts) | Construct(_, parts) | List(parts) => any(parts),
                Call(call) => any(call.object.as_slice()) || any(&call.arguments),
                Literal(..) | Text(_) | Name(_) | Scoped(..) | SizeOf(_) => false,
            }
    }
}

/// A qualified name's scope and its last part.
pub fn split_name(name: &str) -> (&str, &str) {
    name.rsplit_once("::").unwrap_or(("", name))
}

pub fn qualified(scope: &str, name: &str) -> Name {
    if scope.is_empty() { name.into() } else { format!("{scope}::{name}").into() }
}
