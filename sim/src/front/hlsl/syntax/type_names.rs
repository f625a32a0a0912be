//! The names of HLSL's own types.

use crate::sm5::Dimension;

/// In the order of promotion. `half` is computed in 32 bits, and differs from `float` only for overloads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Half,
    Float,
}

impl Scalar {
    pub fn is_float(self) -> bool {
        self >= Self::Half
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
    Sampler { compares: bool },
    Stream,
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

const UNSUPPORTED_SCALARS: [&str; 7] =
    ["double", "int64_t", "uint64_t", "float64_t", "int16_t", "uint16_t", "float16_t"];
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
    let (plain, is_writable) = name.strip_prefix("RW").map_or((name, false), |plain| (plain, true));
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
        _ if name.starts_with("RasterizerOrdered") || UNSUPPORTED_OBJECTS.contains(&name) => {
            Some(BuiltInType::Unsupported)
        }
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
        "uint" | "dword" | "uint32_t" | "min16uint" => Scalar::Uint,
        "half" | "min16float" | "min10float" => Scalar::Half,
        "float" | "float32_t" => Scalar::Float,
        other => return UNSUPPORTED_SCALARS.contains(&other).then_some(BuiltInType::Unsupported),
    };
    Some(BuiltInType::Numeric(scalar, shape))
}
