<!-- Melting ice, a little cloudy inside, with patches of frost. -->
<scene version="3.0.0">
    <bsdf type="al_layer" id="material">
        <bsdf type="al_surface" name="layer1">
            <float name="diffuse_strength" value="0"/>
            <float name="specular1_roughness" value="0"/>
            <float name="specular1_ior" value="1.31"/>
            <float name="transmission_strength" value="1"/>
            <boolean name="ss_specify_coefficients" value="true"/>
            <rgb name="ss_absorption" value="0.2, 0.07, 0.015"/>
            <rgb name="ss_scattering" value="0.12"/>
            <texture type="bitmap" name="bump">
                <string name="filename" value="textures/melt.png"/>
                <boolean name="raw" value="true"/>
                <transform name="to_uv">
                    <scale value="3, 3, 1"/>
                </transform>
            </texture>
            <float name="bump_scale" value="0.05"/>
        </bsdf>
        <bsdf type="al_surface" name="layer2">
            <rgb name="diffuse_color" value="0.8, 0.88, 0.95"/>
            <float name="specular1_roughness" value="0.5"/>
            <float name="specular1_ior" value="1.31"/>
        </bsdf>
        <texture type="bitmap" name="mix">
            <string name="filename" value="textures/frost.png"/>
            <boolean name="raw" value="true"/>
            <transform name="to_uv">
                <scale value="3, 3, 1"/>
            </transform>
        </texture>
    </bsdf>
</scene>
