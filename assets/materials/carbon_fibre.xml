<!-- A carbon twill under a clear coat. Each tow's highlight lies across its fibres. -->
<scene version="3.0.0">
    <bsdf type="al_surface" id="material">
        <float name="specular1_roughness" value="0.04"/>
        <float name="specular1_ior" value="1.5"/>

        <texture type="bitmap" name="specular2_strength">
            <string name="filename" value="textures/twill_sheen.png"/>
            <boolean name="raw" value="true"/>
            <transform name="to_uv">
                <scale value="18, 18, 1"/>
            </transform>
        </texture>
        <float name="specular2_ior" value="2"/>
        <float name="specular2_roughness" value="0.3"/>
        <float name="specular2_anisotropy" value="0.88"/>
        <texture type="bitmap" name="specular2_rotation">
            <string name="filename" value="textures/twill_rotation.png"/>
            <boolean name="raw" value="true"/>
            <string name="filter_type" value="nearest"/>
            <transform name="to_uv">
                <scale value="18, 18, 1"/>
            </transform>
        </texture>
        <string name="normal_space" value="tangent"/>
        <texture type="bitmap" name="specular2_normal">
            <string name="filename" value="textures/twill_normals.png"/>
            <boolean name="raw" value="true"/>
            <transform name="to_uv">
                <scale value="18, 18, 1"/>
            </transform>
        </texture>

        <rgb name="diffuse_color" value="0.004"/>
    </bsdf>
</scene>
