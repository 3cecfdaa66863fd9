<scene version="3.0.0">
    <bsdf type="kulla_conty">
        <rgb name="albedo" value="0"/>
        <rgb name="f0" value="0.96, 0.77, 0.37"/>
        <rgb name="edgetint" value="0.996, 0.98, 0.73"/>
    </bsdf>
</scene>
