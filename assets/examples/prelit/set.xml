<!-- The set with its true materials. Its render is plate.jpg; with -D cg=cg it is the truth. -->
<scene version="3.0.0">
    <default name="cg" value="no_cg"/>

    <integrator type="path"/>

    <sensor type="perspective">
        <float name="fov" value="45"/>
        <transform name="to_world">
            <lookat origin="0.6, 2, 6.5" target="0, 0.75, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="128"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="768"/>
            <integer name="height" value="432"/>
        </film>
    </sensor>

    <bsdf type="diffuse" id="paving">
        <texture type="bitmap" name="reflectance">
            <string name="filename" value="paving.png"/>
            <transform name="to_uv">
                <scale x="6" y="4"/>
            </transform>
        </texture>
    </bsdf>
    <bsdf type="diffuse" id="bricks">
        <texture type="bitmap" name="reflectance">
            <string name="filename" value="bricks.png"/>
            <transform name="to_uv">
                <scale x="2" y="14"/>
            </transform>
        </texture>
    </bsdf>
    <bsdf type="diffuse" id="stone">
        <rgb name="reflectance" value="0.45, 0.43, 0.4"/>
    </bsdf>

    <include filename="yard.xml"/>
    <include filename="$cg.xml"/>
</scene>
