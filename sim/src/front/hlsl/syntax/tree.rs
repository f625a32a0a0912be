//! What a shader's text says, before any name has been looked up.

use std::rc::Rc;

use super::Scalar;
use crate::front::hlsl::span::Span;

pub type Name = Rc<str>;

/// Every declaration, flattened. Names are qualified by their namespaces and structs, as in `Lights::Cone::area`.
#[derive(Default)]
pub struct Module {
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
    pub structs: Vec<StructDeclaration>,
    /// Typedefs, as variables whose type the name stands for.
    pub aliases: Vec<Variable>,
    pub constant_buffers: Vec<ConstantBuffer>,
    /// The namespaces that `using namespace` has opened.
    pub opened: Vec<Name>,
    /// Names whose declarations were passed over, with what they are. Only a use of one is an error.
    pub unsupported: Vec<(Name, &'static str)>,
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
    pub base: Option<TypeName>,
    pub fields: Vec<Variable>,
}

#[derive(Clone)]
pub struct TypeName {
    pub path: Name,
    pub arguments: Vec<TypeArgument>,
    pub row_major: Option<bool>,
    /// What `#pragma pack_matrix` said at this point.
    pub row_major_by_default: bool,
    /// `unorm` or `snorm`.
    pub normalised: Option<crate::sm5::Format>,
    pub span: Span,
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
    pub is_coherent: bool,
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
    pub initialiser: Option<Expression>,
    pub span: Span,
}

pub struct Function {
    pub name: Name,
    /// Its return type and the semantic of its result.
    pub result: Variable,
    pub parameters: Vec<Variable>,
    pub type_parameters: Vec<Name>,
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
    Literal(Scalar, u32),
    Text(Name),
    Name(Name),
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
    /// Valid HLSL that is an error only if it is reached.
    Unsupported(&'static str),
}

#[derive(Clone)]
pub struct Call {
    pub object: Option<Expression>,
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

impl Binary {
    /// The operator, and its precedence from 1 up.
    pub fn spelled(symbol: &str) -> Option<(Self, u8)> {
        Some(match symbol {
            "||" => (Self::Or, 1),
            "&&" => (Self::And, 2),
            "|" => (Self::BitOr, 3),
            "^" => (Self::BitXor, 4),
            "&" => (Self::BitAnd, 5),
            "==" => (Self::Equal, 6),
            "!=" => (Self::NotEqual, 6),
            "<" => (Self::Less, 7),
            "<=" => (Self::LessOrEqual, 7),
            ">" => (Self::Greater, 7),
            ">=" => (Self::GreaterOrEqual, 7),
            "<<" => (Self::ShiftLeft, 8),
            ">>" => (Self::ShiftRight, 8),
            "+" => (Self::Add, 9),
            "-" => (Self::Subtract, 9),
            "*" => (Self::Multiply, 10),
            "/" => (Self::Divide, 10),
            "%" => (Self::Remainder, 10),
            _ => return None,
        })
    }
}

/// A qualified name's scope and its last part.
pub fn split_name(name: &str) -> (&str, &str) {
    name.rsplit_once("::").unwrap_or(("", name))
}

pub fn qualified(scope: &str, name: &str) -> Name {
    if scope.is_empty() { name.into() } else { format!("{scope}::{name}").into() }
}
