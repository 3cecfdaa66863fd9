<!-- Half dust and half copper, blended by parameters, by illumination and by lobes. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="orthographic">
        <transform name="to_world">
            <scale x="3.4" y="3.4"/>
            <lookat origin="0, 0, 10" target="0, 0, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="256"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="700"/>
            <integer name="height" value="240"/>
        </film>
    </sensor>

    <emitter type="envmap">
        <string name="filename" value="../../ball/studio.exr"/>
    </emitter>

    <shape type="sphere">
        <point name="center" x="-2.2" y="0"/>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.685, 0.51, 0.435"/>
            <float name="roughness" value="0.51"/>
            <float name="metallic" value="0.5"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="0" y="0"/>
        <bsdf type="blendbsdf">
            <float name="weight" value="0.5"/>
            <bsdf type="three_lobe">
                <rgb name="color" value="0.95, 0.64, 0.54"/>
                <float name="roughness" value="0.02"/>
                <float name="metallic" value="1"/>
            </bsdf>
            <bsdf type="three_lobe">
                <rgb name="color" value="0.42, 0.38, 0.33"/>
                <float name="roughness" value="1"/>
            </bsdf>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="2.2" y="0"/>
        <bsdf type="three_lobe_stack">
            <bsdf type="three_lobe">
                <rgb name="color" value="0.95, 0.64, 0.54"/>
                <float name="roughness" value="0.02"/>
                <float name="metallic" value="1"/>
            </bsdf>
            <bsdf type="three_lobe">
                <rgb name="color" value="0.42, 0.38, 0.33"/>
                <float name="roughness" value="1"/>
                <float name="presence" value="0.5"/>
            </bsdf>
        </bsdf>
    </shape>
</scene>
