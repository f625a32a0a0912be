//! The stages other than compute, from HLSL and from what Microsoft's compiler made of it.

use crate::support::{Trial, assert_mentions, floats, repository};

#[test]
fn geometry_hull_and_domain_shaders_get_their_system_values() {
    for (stage, wanted) in [("gs", [3, 3, 3, 0]), ("hs", [1, 1, 1, 1]), ("ds", [1, 1, 1, 1])] {
        for file in ["forms.hlsl".to_owned(), format!("{stage}.asm"), format!("{stage}.dxbc")] {
            let keys = format!("entry = '{stage}'\nprofile = '{stage}_5_0'\ninvocations = 6\nbuffers.Words.words = 6");
            let trial =
                Trial::new("none", "", &keys).set("shader", repository("sim/tests/forms").join(&file).display());
            assert_eq!(trial.words()[..4], wanted, "{file}");
        }
    }
}

fn pixels(body: &str) -> Trial {
    let shader = format!(
        "RWTexture2D<float> image;\nfloat4 main(float4 at : SV_Position, float2 uv : TEXCOORD) : SV_Target {{\n{body} return 0; }}"
    );
    Trial::new("test.hlsl", &shader, "profile = 'ps_5_0'\ndraw = { size = [3, 1] }\nbuffers.u1.size = [3, 1]")
}

#[test]
fn derivatives_see_helper_and_discarded_pixels() {
    let trial = pixels("float square = at.x * at.x; clip(at.x - 1); image[at.xy] = ddx(square) + ddy_fine(10 * at.y);");
    assert_eq!(trial.dumping(&["image"]).buffers["image"], floats([0.0, 12.0, 16.0]));
}

#[test]
fn an_input_from_the_stage_before_gets_a_warning() {
    assert_mentions(&pixels("image[uv * 3] = 1;").warnings(), &["test.hlsl:3", "are zero"]);
}
