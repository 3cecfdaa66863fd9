<!-- A low sun in a blue sky. -->
<scene version="3.0.0">
    <default name="props" value="props"/>

    <emitter type="envmap">
        <string name="filename" value="../../scenes/outdoors/sky.exr"/>
    </emitter>
    <include filename="../ground.xml"/>
    <include filename="../$props.xml"/>
</scene>
