//! The buffers, textures, shared memory and samplers that a program declares.

use std::fmt;

use super::Location;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    Constants,
    Sampler,
    ReadOnly,
    Uav,
    Shared,
}

/// A register that a resource is bound to, such as `u3`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot {
    pub class: Class,
    pub space: u32,
    pub number: u32,
}

impl Slot {
    /// Reads `u3`, `t0`, `g1`, `s0`, `b0` or `cb0`, and `u3_space1`, in any case.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let (register, space) = text.split_once("_space").unwrap_or((&text, "0"));
        let (letters, digits) = register.split_at(register.find(|c: char| c.is_ascii_digit())?);
        let class = match letters {
            "b" | "cb" => Class::Constants,
            "s" => Class::Sampler,
            "t" => Class::ReadOnly,
            "u" => Class::Uav,
            "g" => Class::Shared,
            _ => return None,
        };
        Some(Self { class, space: space.parse().ok()?, number: digits.parse().ok()? })
    }
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = match self.class {
            Class::Constants => 'b',
            Class::Sampler => 's',
            Class::ReadOnly => 't',
            Class::Uav => 'u',
            Class::Shared => 'g',
        };
        write!(f, "{letter}{}", self.number)?;
        if self.space == 0 { Ok(()) } else { write!(f, "_space{}", self.space) }
    }
}

/// Gives an enum the words that listings use for it, in the order of its numbers in DXBC, which start at 1.
macro_rules! spelled {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $word:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $name { $($variant),* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn word(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }

            pub fn from_word(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|known| known.word() == word)
            }

            pub fn from_code(code: u32) -> Option<Self> {
                Self::ALL.get(code.checked_sub(1)? as usize).copied()
            }
        }
    };
}

spelled!(Dimension {
    Buffer = "buffer",
    Texture1D = "texture1d",
    Texture2D = "texture2d",
    Multisampled = "texture2dms",
    Texture3D = "texture3d",
    Cube = "texturecube",
    Texture1DArray = "texture1darray",
    Texture2DArray = "texture2darray",
    MultisampledArray = "texture2dmsarray",
    CubeArray = "texturecubearray",
});

spelled!(
    /// How a typed resource's components are read. Each is stored in 32 bits.
    Format { Unorm = "unorm", Snorm = "snorm", Sint = "sint", Uint = "uint", Float = "float" }
);

impl Dimension {
    /// The indices that pick a texel, the array index included.
    pub fn coordinates(self) -> usize {
        match self {
            Self::Buffer | Self::Texture1D => 1,
            Self::Texture2D | Self::Multisampled | Self::Texture1DArray => 2,
            _ => 3,
        }
    }

    /// The leading coordinates that lie within one image of an array or one face of a cube.
    pub fn image_coordinates(self) -> usize {
        match self {
            Self::Buffer | Self::Texture1D | Self::Texture1DArray => 1,
            Self::Texture3D => 3,
            _ => 2,
        }
    }

    pub fn is_cube(self) -> bool {
        matches!(self, Self::Cube | Self::CubeArray)
    }
}

impl Format {
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Sint | Self::Uint)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Raw,
    Structured { stride: u32 },
    Typed { dimension: Dimension, format: Format, components: u32 },
    Constants,
    Sampler { compares: bool },
}

impl Layout {
    /// The components of an atomic's address.
    pub fn address_components(self) -> usize {
        match self {
            Self::Structured { .. } => 2,
            Self::Typed { dimension, .. } => dimension.coordinates(),
            _ => 1,
        }
    }

    /// The words in one element.
    pub fn element_words(self) -> u32 {
        match self {
            Self::Structured { stride } => stride / 4,
            Self::Typed { components, .. } => components,
            _ => 1,
        }
    }
}

/// A named member of a constant buffer.
#[derive(Debug, Clone, PartialEq)]
pub struct Constant {
    pub name: String,
    /// In bytes.
    pub offset: u32,
    pub format: Format,
    pub rows: u32,
    pub columns: u32,
    pub column_major: bool,
    /// The length of an array; otherwise 1.
    pub elements: u32,
}

impl Constant {
    /// The word that holds each of its scalars: element by element, and a matrix row by row.
    pub fn words(&self) -> impl Iterator<Item = u64> {
        let (rows, columns) = (u64::from(self.rows), u64::from(self.columns));
        let (row_step, column_step, vectors) = if self.column_major { (1, 4, columns) } else { (4, 1, rows) };
        (0..u64::from(self.elements) * rows * columns).map(move |scalar| {
            let (element, row, column) = (scalar / (rows * columns), scalar / columns % rows, scalar % columns);
            u64::from(self.offset / 4) + element * 4 * vectors + row * row_step + column * column_step
        })
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Resource {
    pub slot: Slot,
    pub layout: Layout,
    /// Its name in the HLSL, where that is known.
    pub name: Option<String>,
    /// `globallycoherent`.
    pub coherent: bool,
    /// The size of shared memory or of a constant buffer; a scenario sizes the rest.
    pub bytes: u32,
    pub constants: Vec<Constant>,
    pub declared_at: Location,
}

impl Resource {
    pub fn new(slot: Slot, layout: Layout, declared_at: Location) -> Self {
        Self { slot, layout, name: None, coherent: false, bytes: 0, constants: Vec::new(), declared_at }
    }

    /// Whether this is its name or its register.
    pub fn is_called(&self, name: &str) -> bool {
        self.name.as_deref() == Some(name) || Slot::parse(name) == Some(self.slot)
    }

    /// Its name, or else its register.
    pub fn label(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.slot.to_string())
    }

    /// Its register and its name, for messages.
    pub fn describe(&self) -> String {
        match &self.name {
            Some(name) => format!("{} (`{name}`)", self.slot),
            None => self.slot.to_string(),
        }
    }
}
