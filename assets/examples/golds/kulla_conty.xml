<scene version="3.0.0">
    <bsdf type="kulla_conty">
        <rgb name="albedo" value="0"/>
        <rgb name="f0" value="0.99, 0.72, 0.29"/>
        <rgb name="edgetint" value="0.99, 0.98, 0.79"/>
    </bsdf>
</scene>
