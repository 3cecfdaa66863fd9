<!-- The user's panorama. -->
<scene version="3.0.0">
    <default name="props" value="props"/>
    <default name="hdri" value="../overcast.exr"/>

    <emitter type="envmap">
        <string name="filename" value="$hdri"/>
    </emitter>
    <include filename="../ground.xml"/>
    <include filename="../$props.xml"/>
</scene>
