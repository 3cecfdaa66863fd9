<!-- Blue lacquer over primer, over tarnished copper. One texture says how deep the damage
     goes, and each layer breaks at its own depth. Edges wear most. -->
<scene version="3.0.0">
    <bsdf type="three_lobe_stack" id="material">
        <bsdf type="three_lobe">
            <rgb name="color" value="0.6, 0.3, 0.2"/>
            <float name="roughness" value="0.18"/>
            <float name="metallic" value="1"/>
            <float name="bump_scale" value="0.012"/>
            <texture type="bitmap" name="bump">
                <string name="filename" value="textures/melt.png"/>
                <boolean name="raw" value="true"/>
                <transform name="to_uv">
                    <scale value="9"/>
                </transform>
            </texture>
        </bsdf>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.42, 0.41, 0.38"/>
            <float name="roughness" value="0.9"/>
            <texture type="al_remap_float" name="presence">
                <texture type="al_cache" name="input" id="lacquer_damage">
                    <texture type="al_combine_float" name="input">
                        <string name="combine_op" value="add"/>
                        <texture type="bitmap" name="input1">
                            <string name="filename" value="textures/chips.png"/>
                            <boolean name="raw" value="true"/>
                            <transform name="to_uv">
                                <scale value="1.875"/>
                            </transform>
                        </texture>
                        <texture type="al_curvature" name="input2">
                            <integer name="samples" value="2"/>
                            <float name="sample_radius" value="0.04"/>
                            <float name="rmp_input_min" value="1.5"/>
                            <float name="rmp_input_max" value="2.5"/>
                            <rgb name="color2" value="0.3"/>
                        </texture>
                    </texture>
                </texture>
                <float name="rmp_input_min" value="0.7"/>
                <float name="rmp_input_max" value="0.66"/>
            </texture>
        </bsdf>
        <bsdf type="three_lobe">
            <rgb name="color" value="0.004, 0.06, 0.17"/>
            <float name="roughness" value="1"/>
            <texture type="al_remap_float" name="presence">
                <ref name="input" id="lacquer_damage"/>
                <float name="rmp_input_min" value="0.52"/>
                <float name="rmp_input_max" value="0.48"/>
            </texture>
        </bsdf>
        <bsdf type="three_lobe">
            <string name="mode" value="coat"/>
            <rgb name="color" value="0.9, 0.95, 1"/>
            <float name="roughness" value="0"/>
            <float name="transmission" value="1"/>
            <texture type="al_remap_float" name="presence">
                <ref name="input" id="lacquer_damage"/>
                <float name="rmp_input_min" value="0.52"/>
                <float name="rmp_input_max" value="0.48"/>
            </texture>
            <texture type="al_remap_float" name="bump">
                <ref name="input" id="lacquer_damage"/>
                <float name="rmp_input_min" value="0.54"/>
                <float name="rmp_input_max" value="0.44"/>
            </texture>
            <float name="bump_scale" value="0.004"/>
        </bsdf>
    </bsdf>
</scene>
