<!-- A matte spray, over chipped blue lacquer, over beaten copper. -->
<scene version="3.0.0">
    <bsdf type="three_lobe_stack" id="material">
        <bsdf type="three_lobe">
            <rgb name="color" value="0.95, 0.64, 0.54"/>
            <float name="roughness" value="0.15"/>
            <float name="metallic" value="1"/>
            <float name="bump_scale" value="0.025"/>
            <texture type="bitmap" name="bump">
                <string name="filename" value="textures/melt.png"/>
                <boolean name="raw" value="true"/>
                <transform name="to_uv">
                    <scale value="5"/>
                </transform>
            </texture>
        </bsdf>
        <bsdf type="three_lobe">
            <string name="mode" value="coat"/>
            <rgb name="color" value="0.25, 0.6, 0.98"/>
            <float name="roughness" value="0"/>
            <float name="transmission" value="1"/>
            <texture type="bitmap" name="presence">
                <string name="filename" value="textures/chips.png"/>
                <boolean name="raw" value="true"/>
                <transform name="to_uv">
                    <scale value="2"/>
                </transform>
            </texture>
        </bsdf>
        <bsdf type="three_lobe">
            <string name="mode" value="coat"/>
            <rgb name="color" value="0.95, 0.95, 0.95"/>
            <float name="roughness" value="0.9"/>
            <float name="transmission" value="0.5"/>
            <texture type="bitmap" name="presence">
                <string name="filename" value="textures/spray.png"/>
                <boolean name="raw" value="true"/>
                <transform name="to_uv">
                    <scale value="1.5"/>
                </transform>
            </texture>
        </bsdf>
    </bsdf>
</scene>
