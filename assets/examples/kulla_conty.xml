<!-- Gold from polished to fully rough: single-scattering GGX above, kulla_conty below. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="orthographic">
        <transform name="to_world">
            <scale x="5.6" y="5.6"/>
            <lookat origin="0, 0, 10" target="0, 0, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="128"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="700"/>
            <integer name="height" value="290"/>
        </film>
    </sensor>

    <emitter type="constant">
        <rgb name="radiance" value="0.12"/>
    </emitter>
    <shape type="rectangle">
        <transform name="to_world">
            <scale value="14"/>
            <lookat origin="-20, 25, 30" target="0, 0, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="4"/>
        </emitter>
    </shape>

    <shape type="sphere">
        <point name="center" x="-4.4" y="1.1"/>
        <bsdf type="roughconductor">
            <string name="material" value="Au"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="0.01"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="-4.4" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.967, 0.802, 0.324"/>
            <rgb name="edgetint" value="0.999, 0.982, 0.716"/>
            <float name="roughness" value="0.1"/>
        </bsdf>
    </shape>

    <shape type="sphere">
        <point name="center" x="-2.2" y="1.1"/>
        <bsdf type="roughconductor">
            <string name="material" value="Au"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="0.1225"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="-2.2" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.967, 0.802, 0.324"/>
            <rgb name="edgetint" value="0.999, 0.982, 0.716"/>
            <float name="roughness" value="0.35"/>
        </bsdf>
    </shape>

    <shape type="sphere">
        <point name="center" x="0.0" y="1.1"/>
        <bsdf type="roughconductor">
            <string name="material" value="Au"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="0.36"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="0.0" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.967, 0.802, 0.324"/>
            <rgb name="edgetint" value="0.999, 0.982, 0.716"/>
            <float name="roughness" value="0.6"/>
        </bsdf>
    </shape>

    <shape type="sphere">
        <point name="center" x="2.2" y="1.1"/>
        <bsdf type="roughconductor">
            <string name="material" value="Au"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="0.64"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="2.2" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.967, 0.802, 0.324"/>
            <rgb name="edgetint" value="0.999, 0.982, 0.716"/>
            <float name="roughness" value="0.8"/>
        </bsdf>
    </shape>

    <shape type="sphere">
        <point name="center" x="4.4" y="1.1"/>
        <bsdf type="roughconductor">
            <string name="material" value="Au"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="1"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="4.4" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.967, 0.802, 0.324"/>
            <rgb name="edgetint" value="0.999, 0.982, 0.716"/>
            <float name="roughness" value="1"/>
        </bsdf>
    </shape>
</scene>
