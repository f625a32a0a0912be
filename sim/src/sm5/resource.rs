//! The buffers, textures, shared memory and samplers that a program declares.

use super::{Index, Location, NumberType, Slot};

/// The length of an array of resources that has no end.
pub const UNBOUNDED: u32 = u32::MAX;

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
    pub ty: NumberType,
    pub rows: u32,
    pub columns: u32,
    pub column_major: bool,
    /// The length of an array; otherwise 1.
    pub elements: u32,
}

impl Constant {
    /// As in `float4x4`, without the length of an array.
    pub fn type_name(&self) -> String {
        match (self.rows, self.columns, self.column_major) {
            (1, 1, false) => self.ty.name().to_owned(),
            (1, columns, false) => format!("{}{columns}", self.ty.name()),
            (rows, columns, false) => format!("row_major {}{rows}x{columns}", self.ty.name()),
            (rows, columns, true) => format!("{}{rows}x{columns}", self.ty.name()),
        }
    }

    /// The byte offset of each of its scalars: element by element, and a matrix row by row.
    pub fn offsets(&self) -> impl Iterator<Item = u64> {
        let [rows, columns, size] = [self.rows, self.columns, self.ty.bytes()].map(u64::from);
        let (vectors, length) = if self.column_major { (columns, rows) } else { (rows, columns) };
        let vector = (length * size).next_multiple_of(16);
        let (row_step, column_step) = if self.column_major { (size, vector) } else { (vector, size) };
        (0..u64::from(self.elements) * rows * columns).map(move |scalar| {
            let (element, row, column) = (scalar / (rows * columns), scalar / columns % rows, scalar % columns);
            u64::from(self.offset) + element * vector * vectors + row * row_step + column * column_step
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
    /// It is a rasterizer-ordered view.
    pub is_ordered: bool,
    /// It is an array of so many resources, of which each instruction picks one.
    pub elements: Option<u32>,
    /// Its set and its binding, from `vk::binding`.
    pub vulkan_binding: Option<[u32; 2]>,
    /// The type of all its scalars, if the source gives them one.
    pub holds: Option<NumberType>,
    /// The size of shared memory or of a constant buffer; a scenario sizes the rest.
    pub bytes: u32,
    pub constants: Vec<Constant>,
    pub declared_at: Location,
}

impl Resource {
    pub fn new(slot: Slot, layout: Layout, declared_at: Location) -> Self {
        let (name, coherent, is_ordered, elements, vulkan_binding, holds, bytes, constants) = Default::default();
        Self {
            slot,
            layout,
            name,
            coherent,
            is_ordered,
            elements,
            vulkan_binding,
            holds,
            bytes,
            constants,
            declared_at,
        }
    }

    /// The length of the array that takes these registers; none for a single one.
    pub fn elements_between(first: u32, last: u32) -> Option<u32> {
        (last > first).then(|| if last == UNBOUNDED { UNBOUNDED } else { last - first + 1 })
    }

    /// The element that an instruction's index names, if this is an array.
    pub fn element_at(&self, index: Index) -> Option<Index> {
        self.elements.map(|_| Index { offset: index.offset.wrapping_sub(self.slot.first_index()), ..index })
    }

    /// The type of its scalars, as far as that is known.
    pub fn number_type(&self) -> NumberType {
        self.holds.unwrap_or(match self.layout {
            Layout::Typed { format, .. } if !format.is_integer() => NumberType::Float,
            _ => NumberType::Uint,
        })
    }

    /// Whether this is its name or its register.
    pub fn is_called(&self, name: &str) -> bool {
        self.name.as_deref() == Some(name) || Slot::parse(name) == Some(self.slot)
    }

    /// Which element of this array a name such as `textures[3]` or `t7` means.
    pub fn element_called(&self, name: &str) -> Option<u32> {
        let by_index = || {
            let (array, index) = name.strip_suffix(']')?.rsplit_once('[')?;
            index.trim().parse().ok().filter(|_| self.is_called(array))
        };
        let by_register = || {
            let slot =
                Slot::parse(name).filter(|slot| (slot.class, slot.space) == (self.slot.class, self.slot.space))?;
            slot.number.checked_sub(self.slot.number)
        };
        by_index().or_else(by_register).filter(|&element| Some(element) < self.elements)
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
