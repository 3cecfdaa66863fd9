<scene version="3.0.0">
    <bsdf type="three_lobe">
        <rgb name="color" value="0.99, 0.72, 0.29"/>
        <float name="metallic" value="1"/>
    </bsdf>
</scene>
