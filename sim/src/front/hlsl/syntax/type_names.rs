//! The names of HLSL's own types.

use crate::sm5::{Dimension, NumberType};

/// In the order of promotion. A literal has 64 bits, and takes the type of what it meets.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Bool,
    LiteralInt,
    Int16,
    Uint16,
    Int,
    Uint,
    Int64,
    Uint64,
    LiteralFloat,
    /// `half` without 16-bit types. It is computed in 32 bits, and differs from `float` only for overloads.
    Half,
    Float16,
    Float,
    Double,
}

impl Scalar {
    pub fn is_float(self) -> bool {
        self >= Self::LiteralFloat
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Self::Uint16 | Self::Uint | Self::Uint64)
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Self::LiteralInt | Self::LiteralFloat)
    }

    pub fn number_type(self) -> NumberType {
        match self {
            Self::Int16 => NumberType::Int16,
            Self::Uint16 => NumberType::Uint16,
            Self::Int => NumberType::Int,
            Self::Bool | Self::Uint => NumberType::Uint,
            Self::LiteralInt | Self::Int64 => NumberType::Int64,
            Self::Uint64 => NumberType::Uint64,
            Self::Float16 => NumberType::Float16,
            Self::Half | Self::Float => NumberType::Float,
            Self::LiteralFloat | Self::Double => NumberType::Double,
        }
    }

    pub fn bytes(self) -> u32 {
        self.number_type().bytes()
    }

    pub fn is_wide(self) -> bool {
        self.bytes() == 8
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::LiteralInt => "int",
            Self::LiteralFloat => "float",
            Self::Half => "half",
            _ => self.number_type().name(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Scalar,
    Vector(u32),
    /// Rows and columns.
    Matrix(u32, u32),
}

impl Shape {
    pub fn rows_and_columns(self) -> (u32, u32) {
        match self {
            Self::Scalar => (1, 1),
            Self::Vector(length) => (1, length),
            Self::Matrix(rows, columns) => (rows, columns),
        }
    }

    pub fn count(self) -> u32 {
        let (rows, columns) = self.rows_and_columns();
        rows * columns
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ObjectKind {
    Raw,
    Structured,
    Append,
    Consume,
    Typed(Dimension),
    Sampler {
        compares: bool,
    },
    Stream,
    /// The descriptor heap, and what indexing it gives until a conversion says what that is.
    Heap,
    HeapEntry,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BuiltInType {
    Void,
    Numeric(Scalar, Shape),
    /// `vector<T, N>` and `matrix<T, R, C>`.
    Vector,
    Matrix,
    Object {
        kind: ObjectKind,
        is_writable: bool,
    },
    ConstantBuffer,
    Patch,
    Unsupported,
}

pub const ORDERED: &str = "RasterizerOrdered";
const UNSUPPORTED_OBJECTS: [&str; 12] = [
    "RayQuery",
    "RayDesc",
    "RaytracingAccelerationStructure",
    "TextureBuffer",
    "FeedbackTexture2D",
    "FeedbackTexture2DArray",
    "SubpassInput",
    "sampler1D",
    "sampler2D",
    "sampler3D",
    "samplerCUBE",
    "string",
];

pub fn built_in_type(name: &str) -> Option<BuiltInType> {
    let object = |kind, is_writable| Some(BuiltInType::Object { kind, is_writable });
    let (plain, is_writable) =
        name.strip_prefix("RW").or(name.strip_prefix(ORDERED)).map_or((name, false), |plain| (plain, true));
    match name {
        "void" => Some(BuiltInType::Void),
        "vector" => Some(BuiltInType::Vector),
        "matrix" => Some(BuiltInType::Matrix),
        "ConstantBuffer" => Some(BuiltInType::ConstantBuffer),
        "InputPatch" | "OutputPatch" => Some(BuiltInType::Patch),
        "AppendStructuredBuffer" => object(ObjectKind::Append, true),
        "ConsumeStructuredBuffer" => object(ObjectKind::Consume, true),
        "SamplerState" | "sampler" => object(ObjectKind::Sampler { compares: false }, false),
        "SamplerComparisonState" => object(ObjectKind::Sampler { compares: true }, false),
        "PointStream" | "LineStream" | "TriangleStream" => object(ObjectKind::Stream, false),
        _ if plain == "ByteAddressBuffer" => object(ObjectKind::Raw, is_writable),
        _ if plain == "StructuredBuffer" => object(ObjectKind::Structured, is_writable),
        _ if let Some(dimension) = dimension(plain) => object(ObjectKind::Typed(dimension), is_writable),
        _ if UNSUPPORTED_OBJECTS.contains(&name) => Some(BuiltInType::Unsupported),
        _ => numeric(name),
    }
}

fn dimension(name: &str) -> Option<Dimension> {
    Some(match name {
        "Buffer" => Dimension::Buffer,
        "Texture1D" => Dimension::Texture1D,
        "Texture1DArray" => Dimension::Texture1DArray,
        "Texture2D" => Dimension::Texture2D,
        "Texture2DArray" => Dimension::Texture2DArray,
        "Texture2DMS" => Dimension::Multisampled,
        "Texture2DMSArray" => Dimension::MultisampledArray,
        "Texture3D" => Dimension::Texture3D,
        "TextureCube" => Dimension::Cube,
        "TextureCubeArray" => Dimension::CubeArray,
        _ => return None,
    })
}

fn numeric(name: &str) -> Option<BuiltInType> {
    let size = |digit: &u8| u32::from(digit - b'0');
    let (stem, shape) = match name.as_bytes() {
        [stem @ .., rows @ b'1'..=b'4', b'x', columns @ b'1'..=b'4'] => {
            (stem, Shape::Matrix(size(rows), size(columns)))
        }
        [stem @ .., length @ b'1'..=b'4'] => (stem, Shape::Vector(size(length))),
        stem => (stem, Shape::Scalar),
    };
    let scalar = match &name[..stem.len()] {
        "bool" => Scalar::Bool,
        "int" | "int32_t" | "min16int" | "min12int" => Scalar::Int,
        "uint" | "dword" | "uint32_t" | "min16uint" | "uint8_t4_packed" | "int8_t4_packed" => Scalar::Uint,
        "half" | "min16float" | "min10float" => Scalar::Half,
        "float" | "float32_t" => Scalar::Float,
        "double" | "float64_t" => Scalar::Double,
        "int64_t" => Scalar::Int64,
        "uint64_t" => Scalar::Uint64,
        "int16_t" => Scalar::Int16,
        "uint16_t" => Scalar::Uint16,
        "float16_t" => Scalar::Float16,
        _ => return None,
    };
    Some(BuiltInType::Numeric(scalar, shape))
}
