//! Recognises the forms that are not read, and says how to make one that is.

use crate::error::Error;
use crate::input::Source;

struct Form {
    name: &'static str,
    extensions: &'static [&'static str],
    /// Text that gives it away: all the pieces of any one entry.
    signs: &'static [&'static [&'static str]],
    remedy: &'static str,
}

const FORMS: &[Form] = &[
    Form {
        name: "SPIR-V assembly",
        extensions: &["spvasm"],
        signs: &[&["OpMemoryModel "]],
        remedy: "assemble it: spirv-as FILE -o shader.spv",
    },
    Form {
        name: "a DXIL listing",
        extensions: &[],
        signs: &[&["target triple = \"dxil"]],
        remedy: "pass the HLSL source, or what dxc writes with -Fo in place of -Fc",
    },
    Form {
        name: "a C header of compiled bytes",
        extensions: &[],
        signs: &[&["const BYTE "], &["const unsigned char "]],
        remedy: "pass the HLSL source, or what fxc or dxc writes with /Fo in place of /Fh",
    },
    Form {
        name: "Metal source",
        extensions: &["metal"],
        signs: &[&["<metal_stdlib>"], &["using namespace metal"], &["[[thread_position_in_grid]]"]],
        remedy: "no compiler turns Metal into a form that is read. If it was generated, pass its source; if not, port the kernel to Slang and run: slangc kernel.slang -entry NAME -g -o kernel.spv",
    },
    Form {
        name: "CUDA source",
        extensions: &["cu", "cuh"],
        signs: &[&["__global__"]],
        remedy: "compile it to PTX: nvcc -ptx -arch=sm_75 -lineinfo FILE -o kernel.ptx",
    },
    Form {
        name: "OpenCL source",
        extensions: &["cl"],
        signs: &[&["__kernel"], &["kernel void", "get_global_id"]],
        remedy: "compile it to Vulkan's SPIR-V: clspv FILE -o kernel.spv",
    },
    Form {
        name: "GLSL source",
        extensions: &["comp", "frag", "glsl"],
        signs: &[&["#version "], &["layout", "local_size_x"], &["gl_GlobalInvocationID"]],
        remedy: "compile it to SPIR-V: glslangValidator -V --target-env vulkan1.2 -g -S comp FILE -o shader.spv",
    },
    Form {
        name: "Slang source",
        extensions: &["slang"],
        signs: &[&["Atomic<"], &["__generic"], &["ParameterBlock<"], &["\nimport "]],
        remedy: "compile it to SPIR-V: slangc FILE -entry main -stage compute -g -o shader.spv",
    },
];

/// For a file that is no good as HLSL or as a listing: a better error, if it is something else.
pub fn recognise(source: &Source) -> Option<Error> {
    let path = source.file.path();
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let code: String =
        source.text.lines().flat_map(|line| ["\n", line.split("//").next().unwrap_or_default()]).collect();
    let shows = |form: &&Form| form.signs.iter().any(|pieces| pieces.iter().all(|piece| code.contains(piece)));
    let form =
        FORMS.iter().find(|form| form.extensions.contains(&extension.as_str())).or_else(|| FORMS.iter().find(shows))?;
    let name = path.display().to_string();
    let remedy = form.remedy.replace("FILE", &shlex::try_quote(&name).unwrap_or_default());
    Some(Error::new(format!("`{name}` is {}, which contend does not read", form.name)).help(remedy))
}
