<!-- Gold from polished to fully rough: single-scattering GGX above, kulla_conty below.
     eta and k are those that f0 and edgetint stand for (Gulbrandsen 2014). -->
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

    <emitter type="envmap">
        <string name="filename" value="../ball/studio.exr"/>
    </emitter>
    <!-- A floor for the gold to mirror. The camera sees it edge on. -->
    <shape type="disk">
        <transform name="to_world">
            <scale value="16"/>
            <rotate x="1" angle="-90"/>
            <translate y="-2.6"/>
        </transform>
        <bsdf type="diffuse">
            <rgb name="reflectance" value="0.45"/>
        </bsdf>
    </shape>

    <shape type="sphere">
        <point name="center" x="-4.4" y="1.1"/>
        <bsdf type="roughconductor">
            <rgb name="eta" value="3.985, 0.404, 1.135"/>
            <rgb name="k" value="39.61, 1.948, 1.355"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="0.01"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="-4.4" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.99, 0.72, 0.29"/>
            <rgb name="edgetint" value="0.99, 0.98, 0.79"/>
            <float name="roughness" value="0.1"/>
        </bsdf>
    </shape>

    <shape type="sphere">
        <point name="center" x="-2.2" y="1.1"/>
        <bsdf type="roughconductor">
            <rgb name="eta" value="3.985, 0.404, 1.135"/>
            <rgb name="k" value="39.61, 1.948, 1.355"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="0.1225"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="-2.2" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.99, 0.72, 0.29"/>
            <rgb name="edgetint" value="0.99, 0.98, 0.79"/>
            <float name="roughness" value="0.35"/>
        </bsdf>
    </shape>

    <shape type="sphere">
        <point name="center" x="0.0" y="1.1"/>
        <bsdf type="roughconductor">
            <rgb name="eta" value="3.985, 0.404, 1.135"/>
            <rgb name="k" value="39.61, 1.948, 1.355"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="0.36"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="0.0" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.99, 0.72, 0.29"/>
            <rgb name="edgetint" value="0.99, 0.98, 0.79"/>
            <float name="roughness" value="0.6"/>
        </bsdf>
    </shape>

    <shape type="sphere">
        <point name="center" x="2.2" y="1.1"/>
        <bsdf type="roughconductor">
            <rgb name="eta" value="3.985, 0.404, 1.135"/>
            <rgb name="k" value="39.61, 1.948, 1.355"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="0.64"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="2.2" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.99, 0.72, 0.29"/>
            <rgb name="edgetint" value="0.99, 0.98, 0.79"/>
            <float name="roughness" value="0.8"/>
        </bsdf>
    </shape>

    <shape type="sphere">
        <point name="center" x="4.4" y="1.1"/>
        <bsdf type="roughconductor">
            <rgb name="eta" value="3.985, 0.404, 1.135"/>
            <rgb name="k" value="39.61, 1.948, 1.355"/>
            <string name="distribution" value="ggx"/>
            <float name="alpha" value="1"/>
        </bsdf>
    </shape>
    <shape type="sphere">
        <point name="center" x="4.4" y="-1.1"/>
        <bsdf type="kulla_conty">
            <rgb name="albedo" value="0"/>
            <rgb name="f0" value="0.99, 0.72, 0.29"/>
            <rgb name="edgetint" value="0.99, 0.98, 0.79"/>
            <float name="roughness" value="1"/>
        </bsdf>
    </shape>
</scene>
