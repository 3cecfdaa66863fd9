<!-- Smooth to rough from left to right, and dielectric to metal from top to bottom. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="orthographic">
        <transform name="to_world">
            <scale x="5.6" y="5.6"/>
            <lookat origin="0, 0, 10" target="0, 0, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="256"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="700"/>
            <integer name="height" value="425"/>
        </film>
    </sensor>

    <emitter type="envmap">
        <string name="filename" value="../../ball/studio.exr"/>
    </emitter>

    <shape type="sphere">
        <point name="center" x="-4.4" y="2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0"/>
            <float name="metallic" value="0"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="-2.2" y="2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0.15"/>
            <float name="metallic" value="0"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="0" y="2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0.35"/>
            <float name="metallic" value="0"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="2.2" y="2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0.6"/>
            <float name="metallic" value="0"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="4.4" y="2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="1"/>
            <float name="metallic" value="0"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="-4.4" y="0"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0"/>
            <float name="metallic" value="0.5"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="-2.2" y="0"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0.15"/>
            <float name="metallic" value="0.5"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="0" y="0"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0.35"/>
            <float name="metallic" value="0.5"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="2.2" y="0"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0.6"/>
            <float name="metallic" value="0.5"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="4.4" y="0"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="1"/>
            <float name="metallic" value="0.5"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="-4.4" y="-2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0"/>
            <float name="metallic" value="1"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="-2.2" y="-2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0.15"/>
            <float name="metallic" value="1"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="0" y="-2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0.35"/>
            <float name="metallic" value="1"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="2.2" y="-2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="0.6"/>
            <float name="metallic" value="1"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="4.4" y="-2.2"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.85, 0.35, 0.12"/>
            <float name="roughness" value="1"/>
            <float name="metallic" value="1"/>
        </bsdf>
    </shape>
</scene>
