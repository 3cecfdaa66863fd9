<!-- The meshes of the user's asset, standing at the origin. -->
<scene version="3.0.0">
    <shape type="$mesh_type" id="subject">
        <string name="filename" value="$mesh_file"/>
        <boolean name="lights" value="false"/>
        <transform name="to_world">
            <translate value="$mesh_shift"/>
            <scale value="$mesh_scale"/>
            <rotate y="1" angle="$turn"/>
        </transform>
        <ref id="material"/>
    </shape>
</scene>
