<scene version="3.0.0">
    <bsdf type="three_lobe">
        <rgb name="color" value="0.96, 0.77, 0.37"/>
        <float name="metallic" value="1"/>
    </bsdf>
</scene>
